-- One row per column of a table, in order, with its default.
select
    columns.column_name,
    columns.data_type,
    columns.column_default,
    contains(tables.sql, ' GENERATED ALWAYS AS') as has_generated
from duckdb_columns() as columns
inner join duckdb_tables() as tables on columns.table_oid = tables.table_oid
where tables.database_name = current_database()
    and columns.database_name = current_database()
    and tables.schema_name = {{ table[0] }}
    and tables.table_name = {{ table[1] }}
order by columns.column_index
