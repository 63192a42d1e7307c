-- One row per member, and per ID that a guard excluded.
select cast(id as varchar) as value, id_type as type, true as is_member, group_id
from {{ ref('_members') }}
union all
select cast(id as varchar), id_type, false, null from {{ ref('_excluded') }}
