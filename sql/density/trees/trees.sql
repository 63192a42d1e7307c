-- One row per edge of each spanning tree of a community.
with members as (
    select id, cast(row_number() over (order by id) - 1 as integer) as node
    from {{ model | ident('nodes') }}
    where community_id between {{ community.community_id }} and {{ community.last_descendant_id }}
),

gathered as (
    select array_agg({'low': lows.node, 'high': highs.node, 'weight': edges.weight}) as edges
    from {{ model | ident('edges') }} as edges
    inner join members as lows on edges.source = lows.id
    inner join members as highs on edges.target = highs.id
),

packed as (
    select unnest(covey_trees(edges, cast({{ community.max_level }} as bigint))) as edge
    from gathered
)

select edge.tree, lows.id as source, highs.id as target
from packed
inner join members as lows on edge.low = lows.node
inner join members as highs on edge.high = highs.node
order by edge.tree, edge.low, edge.high
