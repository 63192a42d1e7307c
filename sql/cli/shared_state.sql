-- One row per thing that a statement can change for every connection, and the current database.
select 'setting' as sort, name, value from duckdb_settings() where scope = 'GLOBAL'
union all
select 'database', database_name, path from duckdb_databases() where not internal
union all
select 'current', '', current_database()
