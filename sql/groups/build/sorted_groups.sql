-- One row per group of a first build, in the given order.
select *
from {{ ref('new_groups') }}
order by {{ order | map('ident') | join(', ') }}
