-- One row per respelled ID. Where it stands for members of several groups, it counts as the oldest's.
select
    id,
    {% if typed %}id_type,{% endif +%}
    min(group_id) as group_id,
    min(held_since) as held_since
from {{ ref('respelled_members') }}
group by id{% if typed %}, id_type{% endif %}
