{% import 'lib/rings.jinja' as rings %}
-- One row per record that this run grouped, with its ring and the run since which it has been there.
select
    {{ rings.record_columns('records', state) }},
    numbered.group_id,
    case when records.old_id = numbered.group_id then records.held_since else {{ run_id }} end as held_since
from {{ ref('traced_members') }} as records
inner join {{ ref('numbered') }} as numbered on records.label = numbered.label
