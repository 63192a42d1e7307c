-- One row per table, view or macro in a schema, with the word that drops it.
with objects as (
    select database_name, schema_name, table_name as name, 'table' as type, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_name, 'view', comment from duckdb_views()
    {% if macros %}
    union
    select
        database_name,
        schema_name,
        function_name,
        case function_type when 'table_macro' then 'macro table' else 'macro' end,
        null
    from duckdb_functions()
    {% endif %}
)

select name, type, comment is not null as has_comment
from objects
where database_name = current_database() and lower(schema_name) = lower({{ schema }})
