{% import 'lib/rings.jinja' as rings %}
-- The grouped records, and those of the whole ring. A sum is exact only if it is made afresh.
select * from {{ ref('grouped_records') }}

union all by name

select {{ rings.record_columns('members', state) }}, whole.label
from {{ ref('_members') }} as members
inner join {{ ref('whole_ring') }} as whole on members.group_id = whole.group_id
