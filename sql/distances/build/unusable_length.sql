-- At most one row: the first edge whose length in a column is blank or outside a range. A loop needs
-- none, and a negative one stands for no edge.
with numbered as (
    select source_id, target_id, {{ column | ident }} as length, row_number() over () as place
    from {{ ref('given_edges') }}
)

select place, length
from numbered
where source_id != target_id and (length is null or (length >= 0 and length not between {{ least }} and {{ most }}))
order by place
limit 1
