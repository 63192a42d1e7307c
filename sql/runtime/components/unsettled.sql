-- One row: how many pointers may have further to go.
select count(*) as pointers
from {{ ref('pointers') }}
where not settled
