-- One row per node, with its deepest community. The communities of a node's edges lie one inside
-- another, and an inner one has a higher ID, so the deepest is the highest.
with ends as (
    select low as node, community_id from {{ ref('tree_edges') }}
    union all
    select high as node, community_id from {{ ref('tree_edges') }}
),

deepest as (
    select node, max(community_id) as community_id
    from ends
    group by node
)

select ids.id, tree.max_level as level, deepest.community_id
from {{ ref('ids') }} as ids
left join deepest on ids.node = deepest.node
left join {{ ref('tree') }} as tree on deepest.community_id = tree.community_id
order by ids.node
