delete from {{ database | ident }}.covey.rejects
where lower(table_schema) = lower({{ schema }}) and lower(table_name) = lower({{ name }})
