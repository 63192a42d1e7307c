{% import 'lib/groups.jinja' as groups %}
{% import 'lib/ids.jinja' as ids %}
{% import 'lib/rings.jinja' as rings %}
{% import 'lib/rings_measures.jinja' as measures %}
{% import 'lib/values.jinja' as values %}
-- One row per record of the source: its node, ID, time, keys, measured values and label.
with source_rows as (
    select
        {% for type in state.types %}
        {{ rings.row_keys(type, settings, columns) }} as {{ type.field | ident }},
        {% endfor %}
        {% for measure in state.measures %}
        {{ measures.value(measure) }} as {{ measure.field | ident }},
        {% endfor %}
        {% if settings.label %}
        coalesce({{ values.truth(state.readings.label) }}, false) as is_fraud,
        {{ values.time(state.readings.label_time) if settings.label_time else 'cast(null as timestamp)' | safe }} as label_time,
        {% endif %}
        {% if settings.time %}{{ values.time(state.readings.time) }}{% else %}cast(null as timestamp){% endif %} as event_time,
        {% if settings.id %}{{ ids.column(settings.id, columns, state.integer_ids) }}{% else %}row_number() over () + {{ rows_before }}{% endif %} as id
    from {{ measures.with_inputs(ref(rows), state) }}
),

records as (
    {% if settings.merge_rows %}
    select
        {% for type in state.types %}
        {% set lists %}list({{ type.field | ident }}){% endset %}
        {{ rings.distinct_keys(lists) }} as {{ type.field | ident }},
        {% endfor %}
        {% for measure in state.measures %}
        {{ measures.total(measure) }} as {{ measure.field | ident }},
        {% endfor %}
        {% if settings.label %}
        bool_or(is_fraud) as is_fraud,
        min(case when is_fraud then label_time end) as label_time,
        {% endif %}
        min(event_time) as event_time,
        id
    from source_rows
    group by id
    {% else %}
    select * from source_rows
    {% endif %}
)

select
    {{ groups.node('id' | safe, none, state) }} as node,
    {% if settings.label %}
    {% set delayed %}epoch_us(event_time) + cast({{ settings.label_delay_us }} as bigint){% endset %}
    case when is_fraud then coalesce(label_time, {{ values.from_microseconds(delayed) }}) end as known_at,
    {% endif %}
    *
from records
