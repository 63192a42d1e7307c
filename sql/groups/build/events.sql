-- One row per old group that this run merged into another, split, or emptied.
select
    cast({{ run_id }} as bigint) as run_id,
    case when shares.is_heir then 'merge' else 'split' end as event,
    numbered.group_id,
    shares.old_id as from_group_id
from {{ ref('shares') }} as shares
inner join {{ ref('numbered') }} as numbered on shares.label = numbered.label
where numbered.group_id <> shares.old_id

union all

select cast({{ run_id }} as bigint), 'delete', old.group_id, old.group_id
from {{ ref('old_groups') }} as old
anti join {{ ref('shares') }} as shares on old.group_id = shares.old_id
{% if with_given %}

union all

-- The IDs that a server gave, and that merged before any table held them.
select cast({{ run_id }} as bigint), 'merge', coalesce(given.merged_into, numbered.group_id), given.group_id
from {{ ref('given_ids') }} as given
left join {{ ref('numbered') }} as numbered on given.label = numbered.label
where given.group_id > {{ stored_id }} and coalesce(given.merged_into, numbered.group_id) <> given.group_id
{% endif %}
