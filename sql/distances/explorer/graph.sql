-- The nodes of a route and a few neighbours of each, with the edges that their walks took.
with route as materialized (
    from {{ ref('route') }}({{ a }}, {{ b }}) limit {{ most_nodes }}
),

beside as (
    select neighbour_id as id
    from {{ ref('neighbourhoods') }}
    where id in (select id from route) and hops = 1
    qualify row_number() over (partition by neighbourhoods.id order by visits desc, neighbour_id) <= 6
),

drawn as materialized (
    select id, min(step) as step
    from (from route union all by name from beside)
    group by id
    order by step, id
    limit {{ most_nodes }}
)

select drawn.id as node, drawn.id, drawn.step, coalesce(edges.links, []) as links
from drawn
left join (
    select id, list(neighbour_id order by neighbour_id) as links
    from {{ ref('neighbourhoods') }}
    where hops = 1 and id in (select id from drawn) and neighbour_id in (select id from drawn)
    group by id
) as edges on drawn.id = edges.id
order by drawn.step, drawn.id
