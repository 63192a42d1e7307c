-- One row per pair of joined nodes, whatever the direction, with its conductance: 1 / length. Parallel
-- edges add up, so a-b twice at length 4 conducts 0.5. But a-b and b-a of one length are one edge,
-- listed from both ends, and conduct 0.25.
with edges as (
    select
        least(source, target) as low,
        greatest(source, target) as high,
        greatest(count_if(source < target), count_if(source > target)) / length as conductance
    from {{ ref('numbered_edges') }}
    group by low, high, length
)

select
    low,
    high,
    list_sum(list_sort(list(conductance))) as conductance  -- The same sum in any order of rows.
from edges
group by low, high
order by low, high
