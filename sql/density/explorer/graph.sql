{% import 'lib/density.jinja' as density with context %}
-- The deepest nodes of a community, each with its edges to the others.
with drawn as materialized (
{{ density.nodes_in(community) }}
limit {{ most_nodes }}
)

select drawn.id as node, drawn.id, drawn.level, coalesce(edges.links, []) as links
from drawn
left join (
    select source, list(target order by target) as links
    from {{ ref('edges') }}
    where source in (select id from drawn) and target in (select id from drawn)
    group by source
) as edges on drawn.id = edges.source
order by drawn.level desc, drawn.community_id, drawn.id
