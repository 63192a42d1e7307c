{% import 'lib/ids.jinja' as ids %}
-- One row per row of the source, with the ID of its record.
select rowid as place, {{ ids.column(settings.id, table_columns, false) }} as id, 'record' as id_type
from {{ table }}
