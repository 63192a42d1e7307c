-- One row per group.
select group_id, count(*) as size, count(case when is_core then 1 end) as core_size
from {{ ref('groups') }}
group by group_id
