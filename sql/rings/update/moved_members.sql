-- One row per record of the whole ring, if that has merged into an older one.
select members.* replace (events.group_id as group_id, {{ run_id }} as held_since)
from {{ ref('_members') }} as members
inner join {{ ref('events') }} as events on members.group_id = events.from_group_id
semi join {{ ref('whole_ring') }} as whole on events.from_group_id = whole.group_id
