-- One row per number of sets that some pair shares, highest first, with how many pairs share at least
-- that many.
select
    set_count,
    cast(sum(count(*)) over (order by set_count desc) as bigint) as pairs
from {{ ref('pair_counts') }}
group by set_count
order by set_count desc
