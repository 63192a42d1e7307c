-- How many {{ explorer.group[1] | safe }} there are in each band of sizes: 1, 2, 3-4, 5-8, and so on.
select
    cast(ceil(log2(size)) as integer) as band,
    max(size) as largest,
    count(*) as "groups",
    sum(size) as members
from {{ ref(explorer.groups) }}
group by band
order by band
