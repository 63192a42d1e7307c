-- One row per table or view, as a SourceTable.
select table_schema, table_name, table_schema != 'main' as needs_schema
from information_schema.tables
where table_catalog = current_database()
order by needs_schema, table_schema, table_name
