-- One row per old group and new group that have members in common: how many, and the run since
-- which the old group has held the earliest of them.
select
    old_id,
    label,
    min(held_since) as held_since,
    count(*) as size
from {{ ref('traced_members') }}
where old_id is not null
group by old_id, label
