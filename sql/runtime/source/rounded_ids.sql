-- One row per column of floats with a value past the last whole number that its type holds exactly.
{% for name, limit in limits %}
{% if not loop.first %}union all{% endif +%}
select {{ name }} as name, min(cast(abs({{ name | ident }}) as double)) as example
from {{ ref(rows) }}
where abs({{ name | ident }}) > {{ limit }} and not isnan({{ name | ident }})
having count(*) > 0
{% endfor %}
