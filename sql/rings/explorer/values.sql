{% import 'lib/rings.jinja' as rings %}
-- One row per record, and per key on a record.
select cast(id as varchar) as value, cast(null as varchar) as type, true as is_member, group_id
from {{ ref('_members') }}
union all
select value, key_type, false, group_id from ({{ rings.all_uses(ref('_members'), state, true) }})
