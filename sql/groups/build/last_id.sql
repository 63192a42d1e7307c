-- One row: the highest ID that this run gave or kept.
select coalesce(max(group_id), 0) as group_id
from {{ ref('numbered') }}
