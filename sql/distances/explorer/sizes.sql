-- How many components there are in each band of sizes: 1, 2, 3-4, 5-8, and so on.
select
    cast(ceil(log2(size)) as integer) as band,
    max(size) as largest,
    count(*) as "groups",
    sum(size) as members
from (select count(*) as size from {{ ref('nodes') }} group by component_id)
group by band
order by band
