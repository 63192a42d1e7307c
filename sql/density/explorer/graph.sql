-- The deepest and most linked nodes of a community, each with its edges to the others. Where those
-- would be a hairball, a node has only its two heaviest, and `links_in_all` counts the rest too.
with chosen as materialized (from {{ ref('communities') }} where community_id = {{ community }}),

inside as materialized (
    select edges.source, edges.target, edges.weight
    from {{ ref('edges') }} as edges
    inner join chosen on edges.community_id between chosen.community_id and chosen.last_descendant_id
),

drawn as materialized (
    select nodes.id, nodes.level, strengths.weight
    from (
        select id, sum(weight) as weight
        from (select unnest([source, target]) as id, weight from inside)
        group by id
    ) as strengths
    inner join {{ ref('nodes') }} as nodes using (id)
    order by nodes.level desc, strengths.weight desc, nodes.id
    limit {{ most_nodes }}
),

ends as (
    select unnest([source, target]) as id, unnest([target, source]) as other, weight
    from inside
    where source in (select id from drawn) and target in (select id from drawn)
),

around as (
    select id, list(other order by weight desc, other) as links, count(*) as links_in_all
    from ends
    group by id
)

select
    id as node,
    drawn.*,
    coalesce(case when sum(links_in_all) over () > {{ 4 * most_nodes }} then links[:2] else links end, []) as links,
    coalesce(links_in_all, 0) as links_in_all
from drawn
left join around using (id)
order by drawn.level desc, drawn.weight desc, id
