-- One row per table or view, as a SourceTable.
select
    cast(schemas.nspname as text) as schema_name,
    cast(tables.relname as text) as name,
    not pg_catalog.pg_table_is_visible(tables.oid) as needs_schema,
    schemas.nspname !~ '^(pg_|information_schema$)'
        and not tables.relispartition
        and not exists (
            select 1
            from pg_catalog.pg_depend
            where classid = tables.tableoid and objid = tables.oid and deptype = 'e'  -- An extension's.
        ) as is_listed
from pg_catalog.pg_class as tables
inner join pg_catalog.pg_namespace as schemas on schemas.oid = tables.relnamespace
where tables.relkind in ('r', 'p', 'v', 'm', 'f')
order by 3, 1, 2
