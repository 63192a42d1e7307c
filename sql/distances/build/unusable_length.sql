-- At most one row: the first edge whose length is blank or outside a range. A loop needs none.
select place, length
from (select *, row_number() over () as place from {{ ref('given_edges') }})
where source_id != target_id and (length is null or length not between {{ least }} and {{ most }})
order by place
limit 1
