-- One row per cluster that this run grouped.
select group_id, base_id, base_type, size
from {{ ref('numbered') }}
