-- One row: how many of the table's rows have the same node as another.
select count(*) - count(distinct node) as surplus
from {{ ref(rows) }}
