-- One row per node, with its group.
select labelled.id, numbered.group_id, labelled.community_id, labelled.is_core
from {{ ref('labelled') }} as labelled
inner join {{ ref('numbered') }} as numbered on labelled.label = numbered.label
order by labelled.node
