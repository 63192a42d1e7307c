-- One row per cluster whose members are written anew: it was broken, or it was merged away.
select group_id from {{ ref('old_groups') }} where is_broken
union
select from_group_id from {{ ref('events') }}
