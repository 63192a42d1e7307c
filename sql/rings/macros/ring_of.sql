{% import 'lib/rings.jinja' as rings %}
-- The records of a record's ring.
create or replace macro {{ ref('ring_of') }}(record_id) as table
with ring as materialized (
    select rings.group_id, rings.root_id
    from {{ ref('_groups') }} as rings
    where rings.group_id in (
        select asked.group_id from ({{ rings.named('record_id', ref, state) }}) as asked
    )
)

select members.id as record_id, members.event_time, members.group_id as ring_id, ring.root_id
from {{ ref('_members') }} as members
inner join ring on members.group_id = ring.group_id
order by members.event_time asc nulls last, members.id asc nulls last
