-- One row: the bytes in a column's longest value.
select coalesce(max(octet_length(cast({{ column | ident }} as text))), 0) from {{ schema | ident(name) }}
