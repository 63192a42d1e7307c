-- One row, unless there is no edge: the median affinity, and how many edges have just that.
with counted as (
    select affinity, count(*) as edges, sum(count(*)) over (order by affinity) as edges_so_far
    from {{ ref('affinities') }}
    group by affinity
)

select affinity, edges
from counted
where 2 * edges_so_far >= {{ edge_count }}
order by affinity
limit 1
