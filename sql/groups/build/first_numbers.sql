-- One row per group of a first build, with its ID: 1, 2, 3, ... in the given order.
select
    row_number() over (order by {{ order | map('ident') | join(', ') }}) as group_id,
    new_groups.*
from {{ ref('new_groups') }} as new_groups
