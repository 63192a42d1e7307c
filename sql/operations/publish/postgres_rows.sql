{% import 'operations/publish/postgres_text.jinja' as text %}
-- One row per row of a result, with PostgreSQL's own text for the values that travel as text.
select
    {% for column in table.columns %}
    {% set value = 'result' | ident(column.name) %}
    {% if not column.travels_as_text %}
    {{ value }}
    {% elif column.type == 'jsonb' %}
    {{ text.json(value, column.duckdb_type) }}
    {% elif column.type.endswith('[]') %}
    {{ text.array(value, column.duckdb_type.children[0][1]) }}
    {% else %}
    {{ text.scalar(value, column.duckdb_type) }}
    {% endif %}
        as {{ column.name | ident }}{% if not loop.last %},{% endif +%}
    {% endfor %}
from {{ table.result.relation }} as result
