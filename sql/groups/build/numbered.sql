-- One row per new group, with its ID: the oldest that it inherits, or else the next unused one.
with inherited as (
    select label, min(old_id) as group_id
    from {{ ref('shares') }}
    where is_heir
    group by label
)

select inherited.group_id, new_groups.*
from {{ ref('new_groups') }} as new_groups
inner join inherited on new_groups.label = inherited.label

union all

select
    {{ last_id }} + row_number() over (order by {{ order | map('ident') | join(', ') }}) as group_id,
    new_groups.*
from {{ ref('new_groups') }} as new_groups
anti join inherited on new_groups.label = inherited.label
