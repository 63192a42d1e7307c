-- One row per band of sizes that occurs: 1, 2, 3-4, 5-8, and so on.
select
    min(size) as smallest,
    max(size) as largest,
    count(*) as "groups"
from {{ ref(table) }}
group by ceil(log2(size))
order by smallest
