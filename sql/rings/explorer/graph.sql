{% import 'lib/explorer.jinja' as server %}
{% import 'lib/rings.jinja' as rings %}
-- The records and shared keys nearest to a record and its chain; each record with its keys.
with recursive members as materialized (
    from {{ ref('_members') }}
    where group_id = (select group_id from {{ ref('_members') }} where id = {{ as_id(id) }})
),

uses as materialized (
    select '=' || members.id as record, concat_ws('=', key_type, streak, value) as key, members.id, key_type, value
    from ({{ rings.live_uses('members' | safe, ref, state) }}) as live
    inner join members on live.node = members.node
    qualify count(*) over (partition by key) > 1
),

edges as materialized (
    select record as here, key as there from uses
    union all
    select key, record from uses
),

chain as materialized (
    {% if to %}
    from {{ ref('why') }}({{ id }}, {{ to }})
    {% else %}
    select 0 as step, '' as to_id, '' as via where false
    {% endif %}
),

seeds as (
    select '=' || id as node, 0 as step from members where id = {{ as_id(id) }}
    union all
    select '=' || to_id, 2 * step from chain
    union all
    select key, 2 * step - 1 from chain inner join uses on record = '=' || to_id and via = key_type || '=' || value
),

{{ server.nearest(most_nodes) }}

select
    drawn.node,
    coalesce(keys.value, drawn.node[2:]) as id,
    keys.key_type as type,
    array(select key from uses where record = drawn.node and key in (select node from drawn) order by key) as links
from drawn
left join (select distinct key, key_type, value from uses) as keys on drawn.node = keys.key
order by drawn.place
