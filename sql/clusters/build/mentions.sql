{% import 'lib/clusters.jinja' as clusters %}
-- One row per place for an ID in each row of the input. The ID is NULL where the place is blank.
{% for side in settings.sides %}
{% if not loop.first %}union all{% endif +%}
select id_{{ loop.index0 }} as id, {{ clusters.row_type(loop.index0, settings) }} as id_type
from {{ ref('row_ids') }}
{% endfor %}
{% if settings.nodes and rows == 'source' %}
union all
select id, id_type from {{ ref('listed_ids') }}
{% endif %}
