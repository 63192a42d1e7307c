-- One row per new group, with its ID: the oldest that it inherits, or else the next unused one.
-- A group also inherits an ID that a server has given it.
with claims as (
    select label, old_id as group_id
    from {{ ref('shares') }}
    where is_heir
    {% if with_given %}
        and old_id not in (select group_id from {{ ref('given_ids') }} where coalesce(label, merged_into) is not null)

    union all

    select label, group_id from {{ ref('given_ids') }} where label is not null
    {% endif %}
),

inherited as (
    select label, min(group_id) as group_id from claims group by label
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
