-- The text columns c0, c1, ... under their names and types.
select
    {% for name, type in types.items() %}
    {% if type == 'VARCHAR[]' %}
    json_extract_string(c{{ loop.index0 }}, '$[*]') as {{ name | ident }},
    {% else %}
    cast(c{{ loop.index0 }} as {{ (type or 'VARCHAR') | safe }}) as {{ name | ident }},
    {% endif %}
    {% endfor %}
from ({{ rows }})
{% if drop_empty %}
where {% for _ in types %}c{{ loop.index0 }} is not null or {% endfor %}false
{% endif %}
