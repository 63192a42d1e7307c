{% import 'lib/ids.jinja' as ids %}
-- One row per stored member, under the ID that this build gives it. That differs where the IDs were
-- integers and are text now, or the reverse, or where `7.0` and `7` have become one.
with respelled as (
    select
        {{ ids.argument('members.id', state.integer_ids) }} as id,
        {% if typed %}id_type,{% endif +%}
        group_id,
        held_since
    from {{ ref('_members') }} as members
)

select
    id,
    {% if typed %}id_type,{% endif +%}
    min(group_id) as group_id,
    min(held_since) as held_since
from respelled
group by id{% if typed %}, id_type{% endif %}
