-- One row per edge, with the deepest level at which its ends are together.
select
    lows.id as source,
    highs.id as target,
    edges.weight,
    edges.level,
    edges.community_id
from {{ ref('tree_edges') }} as edges
inner join {{ ref('ids') }} as lows on edges.low = lows.node
inner join {{ ref('ids') }} as highs on edges.high = highs.node
order by edges.low, edges.high
