-- One row per changed node that the model already holds, as a member or excluded.
select members.node, members.id, members.id_type, members.group_id
from {{ ref('_members') }} as members
semi join {{ ref('changed_nodes') }} as changed on members.node = changed.node

union all

select excluded.node, excluded.id, excluded.id_type, null
from {{ ref('_excluded') }} as excluded
semi join {{ ref('changed_nodes') }} as changed on excluded.node = changed.node
