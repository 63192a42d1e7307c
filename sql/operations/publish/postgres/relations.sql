-- One row per table, view, index or sequence of the schema, with its comment.
select cast(relname as text), obj_description(pg_class.oid, 'pg_class')
from pg_class
inner join pg_namespace on pg_class.relnamespace = pg_namespace.oid
where nspname = {{ schema }}
