{% import 'lib/fields.jinja' as fields %}
{% import 'lib/groups.jinja' as groups %}
{% import 'lib/ids.jinja' as ids %}
{% import 'lib/values.jinja' as values %}
{% macro cased(key, type) %}{% if type.ignores_case %}lower({{ key }}){% else %}{{ key }}{% endif %}{% endmacro %}
{# The keys in one column of a row, as a list. #}
{% macro keys_in(name, type) -%}
{% set field = columns.field(name) %}
{% if field.type == 'JSON' -%}
list_transform({{ fields.json_texts(field) }}, lambda item: {{ cased(ids.clean('item' | safe, 'VARCHAR', false), type) }})
{%- elif field.type.endswith(']') -%}
list_transform(
    coalesce({{ fields.value(field) }}, []),
    lambda item: {{ cased(ids.clean('item' | safe, field.type.rpartition('[')[0], false), type) }}
)
{%- else -%}
[{{ cased(ids.column(name, columns, false), type) }}]
{%- endif %}
{%- endmacro %}
{% macro distinct_keys(lists) -%}
list_sort(list_distinct(list_filter(flatten({{ lists }}), lambda item: item is not null)))
{%- endmacro %}
-- One row per record of the source: its node, ID, time and keys.
with source_rows as (
    select
        {% for type in state.types %}
        {% if type.is_list %}
        {% set lists %}[{% for column in type.columns %}{{ keys_in(column, type) }}{% if not loop.last %}, {% endif %}{% endfor %}]{% endset %}
        {{ distinct_keys(lists) }} as {{ type.field | ident }},
        {% else %}
        {{ cased(ids.column(type.columns[0], columns, false), type) }} as {{ type.field | ident }},
        {% endif %}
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
        {{ distinct_keys(lists) }} as {{ type.field | ident }},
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
