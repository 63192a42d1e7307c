-- One row per column of a Parquet file that has more digits than a DECIMAL can hold.
select name from parquet_schema({{ path }}) where precision > {{ most }}
