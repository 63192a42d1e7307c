-- The source's first rows, to tell what its columns hold.
select *
from {{ relation }}
limit 100
