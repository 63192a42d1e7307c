{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID in each row of a source table.
{% for side in settings.sides %}
{% if not loop.first %}union all{% endif +%}
select
    rowid as place,
    {{ clusters.side_id(side, settings, columns, false) }} as id,
    {{ clusters.side_type(side, columns) }} as id_type
from {{ table }}
{% endfor %}
