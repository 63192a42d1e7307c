-- A row if DuckDB can read an object store without downloading anything.
select 1
from duckdb_extensions()
where extension_name = 'httpfs' and (installed or loaded)
