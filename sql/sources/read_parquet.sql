-- One row per row of a Parquet file. DuckDB would let a folder `user=ann` replace its column `user`.
select * from read_parquet({{ path }}, hive_partitioning = false)
