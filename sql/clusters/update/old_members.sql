-- One row per member of a broken cluster.
select *
from {{ ref('_members') }}
where group_id in (select group_id from {{ ref('old_groups') }} where is_broken)
