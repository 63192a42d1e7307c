-- One row: whether the graph files in a table lead one way. NULL unless they all say the same.
with loads as (
    select load_id, appended, directed, loaded_at
    from covey.loads
    where lower(table_schema) = lower({{ table[0] }}) and lower(table_name) = lower({{ table[1] }})
)

select case when bool_or(directed) = bool_and(directed) then bool_or(directed) end
from loads
where loaded_at >= (select max(loaded_at) from loads where not appended)
