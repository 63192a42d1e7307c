-- One row per edge between two nodes that have no group yet.
select pairs.low, pairs.high
from {{ ref('reweighted') }} as pairs
anti join {{ ref('grouped') }} as lows on pairs.low = lows.node
anti join {{ ref('grouped') }} as highs on pairs.high = highs.node
