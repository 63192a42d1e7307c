{% import 'lib/explorer.jinja' as server %}
-- The members nearest to an ID and its chain, each with the ones that it is linked to.
with recursive asked as materialized (
    from {{ ref('members') }} where id = {{ as_id(id) }} and id_type = {{ type }}
),

links as materialized (
    select type_a || '=' || id_a as a, type_b || '=' || id_b as b
    from {{ ref('links') }}
    where cluster_id = (select cluster_id from asked)
    {% if state.get('overrides') %}
    union
    select type_a || '=' || id_a, type_b || '=' || id_b
    from {{ ref('_overrides') }}
    where action = 'join' and low < high
    {% endif %}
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
inner join {{ ref('members') }} as members on drawn.node = members.id_type || '=' || members.id
where members.cluster_id = (select cluster_id from asked)
order by drawn.place
