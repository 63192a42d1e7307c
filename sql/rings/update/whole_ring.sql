-- At most one row: the largest ring that can only gain records, if that is large.
select *
from {{ ref('old_groups') }}
where only_gains and size >= {{ least_size }}
order by size desc, group_id
limit 1
