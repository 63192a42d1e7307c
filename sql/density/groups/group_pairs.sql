-- One row per pair of groups, or group with itself, that has given weight.
select
    least(lows.core, highs.core) as low,
    greatest(lows.core, highs.core) as high,
    cast(sum(pairs.weight) as double) as weight
from {{ ref('given_pairs') }} as pairs
inner join {{ ref('grouped') }} as lows on pairs.low = lows.node
inner join {{ ref('grouped') }} as highs on pairs.high = highs.node
group by least(lows.core, highs.core), greatest(lows.core, highs.core)
