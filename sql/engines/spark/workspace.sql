-- One row: the workspace's file, if it has one, and when it was made.
select path, (select min(applied_at) from covey.migrations) as made_at
from duckdb_databases()
where database_name = current_database()
