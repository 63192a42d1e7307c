-- One row: the highest ID of a table.
select coalesce(max(group_id), 0) as group_id
from {{ ref(rows) }}
