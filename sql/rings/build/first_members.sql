{% import 'lib/rings.jinja' as rings %}
-- One row per record of a first build, with its ring.
select
    {{ rings.record_columns('records', state) }},
    numbered.group_id,
    cast({{ run_id }} as bigint) as held_since
from {{ ref('grouped_records') }} as records
inner join {{ ref('numbered') }} as numbered on records.label = numbered.label
