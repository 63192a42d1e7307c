-- One row per node with an edge, after the merges. Only the host's core is still a core.
select
    grouped.node,
    coalesce(merges.host, grouped.core) as core,
    grouped.is_core and merges.host is null as is_core
from {{ ref('grouped') }} as grouped
left join {{ ref('merges') }} as merges on grouped.core = merges.core
