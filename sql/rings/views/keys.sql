{% import 'lib/rings.jinja' as rings %}
select
    key_type,
    value as key_value,
    group_id as ring_id,
    count(*) as record_count,
    min(event_time) as first_time,
    max(event_time) as last_time,
    max(expires_at) as expires_at
from ({{ rings.live_uses(ref('_members'), ref, state) }}) as uses
group by key_type, value, group_id, streak
