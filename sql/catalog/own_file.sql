-- A row if the database is stored in a DuckDB file: its path.
select path
from duckdb_databases()
where database_name = current_database() and type = 'duckdb' and path is not null
