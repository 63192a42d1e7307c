{% import 'lib/ids.jinja' as ids %}
{% macro keyed(rows) -%}
select {{ ids.column(settings.id, types, state.integer_ids and types[settings.id].endswith(('INT', 'INTEGER'))) }} as _covey_id, *
from {{ rows }}
{%- endmacro %}
{% macro compared(alias, name) -%}
{% set value %}{{ alias | safe }}.{{ name | ident }}{% endset %}
{{ ids.clean(value, 'VARCHAR', false) if types[name] == 'VARCHAR' else value }}
{%- endmacro %}
-- One row per arriving row and stored row with the same ID, with the columns in which the two differ.
select
    sent._covey_place as place,
    list_filter([
        {% for name in types if name != settings.id %}
        case when {{ compared('kept', name) }} is not distinct from {{ compared('sent', name) }} then null else {{ name }} end,
        {% endfor %}
        cast(null as varchar)
    ], lambda name: name is not null) as differences
from ({{ keyed(table) }}) as kept
inner join ({{ keyed(staged) }}) as sent on kept._covey_id = sent._covey_id
where list_contains({{ places }}, sent._covey_place)
order by place
