-- One row per column of a table or view, with its comment, and one without a name for its own.
with comments as (
    select database_name, schema_name, table_name, null as column_name, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_name, null, comment from duckdb_views()
    union all
    select database_name, schema_name, table_name, column_name, comment from duckdb_columns()
)

select column_name, comment
from comments
where database_name = current_database() and schema_name = {{ schema }} and table_name = {{ name }}
