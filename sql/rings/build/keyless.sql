-- One row: how many records have no key at all.
select count(*) as records
from {{ ref(rows) }}
where {% for type in state.types %}{{ type.count | ident }} = 0{% if not loop.last %} and {% endif %}{% endfor %}
