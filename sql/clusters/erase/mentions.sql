{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/ids.jinja' as ids %}
-- One row per ID in each row of a source table.
{% for side in sides %}
{% if not loop.first %}union all{% endif +%}
select
    rowid as place,
    {{ ids.column(side.column, table_columns, false) }} as id,
    {{ clusters.side_type(side, table_columns) }} as id_type
from {{ table }}
{% endfor %}
