{% import 'lib/keys.jinja' as keys %}
-- One row per type of ID in a model's sources, and whether the ID to erase is of that type.
select id_type, coalesce(bool_or({{ keys.is_meant('id', 'id_type', meanings) }}), false) as holds_id
from (
    {% for select in mentions %}
    {% if not loop.first %}union all{% endif +%}
    {{ select }}
    {% endfor %}
)
group by id_type
order by id_type
