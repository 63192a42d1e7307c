insert into {{ database | ident }}.covey.rejects (table_schema, table_name, file, line, cause, text)
select {{ schema }}, {{ name }}, {{ file }}, cast(c0 as bigint), c1, c2
from ({{ rows }})
