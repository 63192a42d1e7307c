-- One row if the schema exists.
select 1 from pg_namespace where nspname = {{ schema }}
