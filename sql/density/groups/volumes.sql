-- One row per group, with its volume: the given weight of its nodes' edges. `whole` is that of all nodes.
select
    grouped.core,
    cast(sum(degrees.volume) as double) as volume,
    cast(sum(sum(degrees.volume)) over () as double) as whole
from {{ ref('grouped') }} as grouped
inner join {{ ref('degrees') }} as degrees on grouped.node = degrees.node
group by grouped.core
