-- One row per count that a pair has, highest first, with the number of pairs that reach it.
select
    set_count,
    cast(sum(count(*)) over (order by set_count desc) as bigint) as pairs
from {{ ref('pair_counts') }}
group by set_count
order by set_count desc
