{% import 'lib/explorer.jinja' as server %}
-- The members nearest to an ID and its chain, each with the ones that it is linked to.
with recursive asked as materialized (
    from {{ ref('members') }} where id = {{ as_id(id) }} and id_type = {{ type }}
),

members as materialized (
    from {{ ref('_members') }} where group_id = (select cluster_id from asked)
),

links as materialized (
    select lows.id_type || '=' || lows.id as a, highs.id_type || '=' || highs.id as b
    from (
{{ part('pairs') }}
    ) as pairs
    inner join members as lows on pairs.low = lows.node
    inner join members as highs on pairs.high = highs.node
),

edges as materialized (
    select a as here, b as there from links
    union all
    select b, a from links
),

seeds as (
    select id_type || '=' || id as node, 0 as step from asked
    {% if to %}
    union all
    select to_type || '=' || to_id, step
    from {{ ref('why') }}({{ id }}, {{ to }}, a_type := {{ type }}, b_type := {{ to_type }})
    {% endif %}
),

{{ server.nearest(most_nodes) }}

select
    drawn.node,
    members.id,
    members.id_type as type,
    array(select b from links where a = drawn.node and b in (select node from drawn) order by b) as links
from drawn
inner join members on drawn.node = members.id_type || '=' || members.id
order by drawn.place
