{% import 'lib/ids.jinja' as ids %}
{% import 'lib/keys.jinja' as keys %}
{% set id = ids.argument('id', state.integer_ids) %}
-- One row per stored member and ID that this build may give it. That differs where the IDs were
-- integers and are text now, or the reverse; where `7.0` and `7` have become one; or under a new --clean.
select {{ id }} as id, {% if typed %}id_type, {% endif %}group_id, held_since
from {{ ref('_members') }}
{% for spelling in state.spellings if typed %}

union

select {{ keys.respelled(id, spelling) }}, id_type, group_id, held_since
from {{ ref('_members') }}
where {{ keys.is_of_type('id_type' | safe, spelling.type) }}
{% endfor %}
