-- The one transaction reads every table as of one moment. The checkpoint leaves no log to copy.
attach {{ path }} as {{ alias | ident }} (type duckdb, read_write, storage_version {{ version }});
begin;
copy from database {{ source | ident }} to {{ alias | ident }};
commit;
checkpoint {{ alias | ident }};
detach {{ alias | ident }};
