-- One row: how many new records have the node of a stored one.
select count(*) as records
from {{ ref('_members') }}
where node in (select node from {{ ref(rows) }})
