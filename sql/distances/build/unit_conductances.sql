-- One row per pair of joined nodes, whatever the direction. Without lengths, each conducts 1.
select distinct
    least(source, target) as low,
    greatest(source, target) as high,
    cast(1 as double) as conductance
from {{ ref('_edges') }}
order by low, high
