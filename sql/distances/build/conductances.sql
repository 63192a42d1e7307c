-- One row per pair of joined nodes, whatever the direction, with the conductance between them.
{% if settings.length %}
-- Parallel edges add up, but a row and its mirror image are one edge, listed from both ends.
with edges as (
    select
        least(source, target) as low,
        greatest(source, target) as high,
        greatest(count_if(source < target), count_if(source > target)) / length as conductance
    from {{ ref('joined') }}
    group by low, high, length
)

select
    low,
    high,
    list_sum(list_sort(list(conductance))) as conductance  -- The same sum in any order of rows.
from edges
group by low, high
{% else %}
select distinct
    least(source, target) as low,
    greatest(source, target) as high,
    cast(1 as double) as conductance
from {{ ref('_edges') }}
{% endif %}
order by low, high
