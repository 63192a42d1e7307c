-- One row per column of a model's public tables and views, with its comment and the result's.
with results as (
    select database_name, schema_name, table_name as result, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_name, comment from duckdb_views()
)

select
    results.result,
    results.comment as about,
    columns.column_name as name,
    columns.data_type as type,
    columns.comment
from results
inner join duckdb_columns() as columns
    on results.database_name = columns.database_name
    and results.schema_name = columns.schema_name
    and results.result = columns.table_name
where
    results.database_name = current_database()
    and results.schema_name = {{ model.name }}
    and list_contains({{ model.objects }}, results.result)
    and not starts_with(results.result, '_')
order by results.result, columns.column_index
