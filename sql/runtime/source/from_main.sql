{# A SELECT as a relation, in which the given names mean tables of the schema main. #}
(
{% for name in names %}
{% if loop.first %}with{% else %},{% endif %} {{ name | ident }} as not materialized (from main.{{ name | ident }})
{% endfor %}
from {{ relation }}
)
