{% import 'lib/rings_measures.jinja' as measures %}
{% import 'lib/values.jinja' as values %}
-- One row per replayed record, with the columns that a rule may name.
select
    id as record_id,
    {{ values.from_microseconds('micros' | safe) }} as event_time,
    size,
    {{ values.from_microseconds('first_micros' | safe) }} as first_time,
    {{ values.from_microseconds('last_micros' | safe) }} as last_time,
    {% for type in state.types %}
    {{ type.field | ident }} as {{ type.count | ident }},
    {% endfor %}
    {% for measure in state.measures %}
    {% set field %}turns.{{ measure.field | ident }}{% endset %}
    {{ measures.nearest_double(field) if measure.function == 'sum' else field }} as {{ measure.name | ident }},
    {% endfor %}
    known_fraud
from (
    {% for turn in range(turns) %}
    {% if not loop.first %}union all{% endif +%}
    select * from {{ ref('turn_%d' % turn) }}
    {% endfor %}
) as turns
