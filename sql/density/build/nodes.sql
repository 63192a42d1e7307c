-- One row per node, with its deepest community.
select ids.id, tree.max_level as level, deepest.community_id
from {{ ref('ids') }} as ids
left join {{ ref('deepest') }} as deepest on ids.node = deepest.node
left join {{ ref('tree') }} as tree on deepest.community_id = tree.community_id
order by ids.node
