-- One row: the workspace's database, what bears the name, and whether it has a rejects table.
with tables as (
    select lower(schema_name) as schema_name, lower(table_name) as name
    from duckdb_tables()
    where database_name = current_database()
)

select
    current_database() as database,
    count(*) filter (where schema_name = lower({{ schema }}) and name = lower({{ name }})) > 0
        as is_table,
    exists (
        select 1
        from duckdb_views()
        where database_name = current_database()
            and lower(schema_name) = lower({{ schema }})
            and lower(view_name) = lower({{ name }})
    ) as is_view,
    count(*) filter (where schema_name = 'covey' and name = 'rejects') > 0 as has_rejects
from tables
