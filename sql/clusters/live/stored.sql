{% import 'lib/dialect.jinja' as dialect %}
{% macro exactly(alias, name) -%}
{% set value %}{{ alias | safe }}.{{ name | ident }}{% endset %}
{{ dialect.without_collation(value) if types[name] == 'VARCHAR' else value }}
{%- endmacro %}
-- One row per arriving row that the table holds already.
select sent._covey_place as place, cast([] as varchar[]) as differences
from {{ staged }} as sent
semi join {{ table }} as kept
    on {% for name in types %}{{ exactly('sent', name) }} is not distinct from {{ exactly('kept', name) }}{% if not loop.last %} and {% endif %}{% endfor +%}
where list_contains({{ places }}, sent._covey_place)
