-- One row: how many different values each column has.
select
    {% for name in names %}
    count(distinct {{ name | ident }}) as distinct_{{ loop.index0 }}{% if not loop.last %},{% endif +%}
    {% endfor %}
from {{ ref('source') }}
