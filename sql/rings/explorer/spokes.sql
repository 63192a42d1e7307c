{% import 'lib/rings.jinja' as rings %}
-- One row per record of a ring, and key that it shares with another.
with members as materialized (from {{ ref('_members') }} where group_id = {{ group }})

select
    key_type || '=' || value as hub,
    value as hub_id,
    key_type as hub_type,
    '=' || members.id as node,
    cast(members.id as varchar) as id,
    cast(null as varchar) as type
from (
    from ({{ rings.live_uses('members' | safe, ref, state) }})
    qualify count(*) over (partition by key_type, value, streak) > 1
) as uses
inner join members on uses.node = members.node
