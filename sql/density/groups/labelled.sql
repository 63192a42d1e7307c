-- One row per node. Until a group has its ID, it is known by a `label`. A node without an edge is alone.
select
    ids.id,
    ids.node,
    coalesce(grouped.core, -1 - ids.node) as label,
    grouped.core as community_id,
    coalesce(grouped.is_core, false) as is_core
from {{ ref('ids') }} as ids
left join {{ ref('grouped') }} as grouped on ids.node = grouped.node
