-- One row per table or view, as a SourceTable. A shadow table holds the index of a virtual one.
select
    schema,
    name,
    false as needs_schema,
    type != 'shadow' and name not glob 'sqlite_*' as is_listed
from pragma_table_list
where schema = 'main'
order by name
