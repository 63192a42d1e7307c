{% import 'lib/clusters.jinja' as clusters %}
-- One row per row of the table of --nodes, with its ID.
select
    rowid as place,
    {{ clusters.listed_id(side, state, columns, false) }} as id,
    {{ clusters.side_type(side, columns) }} as id_type
from {{ table }}
