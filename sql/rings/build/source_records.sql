{% import 'lib/groups.jinja' as groups %}
{% import 'lib/ids.jinja' as ids %}
{% import 'lib/rings.jinja' as rings %}
{% import 'lib/values.jinja' as values %}
-- One row per record of the source: its node, ID, time and keys.
with source_rows as (
    select
        {% for type in state.types %}
        {{ rings.row_keys(type, settings, columns) }} as {{ type.field | ident }},
        {% endfor %}
        {% if settings.time %}{{ values.time(state.readings.time) }}{% else %}cast(null as timestamp){% endif %} as event_time,
        {% if settings.id %}{{ ids.column(settings.id, columns, state.integer_ids) }}{% else %}row_number() over () + {{ rows_before }}{% endif %} as id
    from {{ ref(rows) }}
),

records as (
    {% if settings.merge_rows %}
    select
        {% for type in state.types %}
        {% set lists %}list({{ type.field | ident }}){% endset %}
        {{ rings.distinct_keys(lists) }} as {{ type.field | ident }},
        {% endfor %}
        min(event_time) as event_time,
        id
    from source_rows
    group by id
    {% else %}
    select * from source_rows
    {% endif %}
)

select {{ groups.node('id' | safe, none, state) }} as node, *
from records
