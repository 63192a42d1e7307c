-- One row per record, with the ring that held it before this run, if any, and since which run.
select records.*, old.group_id as old_id, old.held_since
from {{ ref('grouped_records') }} as records
left join {{ ref('old_members') }} as old on records.id = old.id
