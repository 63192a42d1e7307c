-- One row per override that comes into force or goes out of it. Only a new join can't part a cluster.
{% for table, other in (('overrides', '_overrides'), ('_overrides', 'overrides')) %}
{% if not loop.first %}union all{% endif +%}
select low, high, {% if loop.first %}action = 'split'{% else %}true{% endif %} as may_part
from {{ ref(table) }}
anti join {{ ref(other) }} using (override_id, low, high)
where low < high
{% endfor %}
