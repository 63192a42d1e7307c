-- One row per node with an edge, after the moves.
select grouped.node, coalesce(moves.core, grouped.core) as core, grouped.is_core
from {{ ref('grouped') }} as grouped
left join {{ ref('moves') }} as moves on grouped.node = moves.node
