-- One row per pair of nodes that are still apart, after each node gives way to its pointer's end.
with half_moved as (
    select pairs.low, highs.reference as other
    from {{ ref('open_pairs') }} as pairs
    inner join {{ ref('pointers') }} as highs on pairs.high = highs.node
    where pairs.low <> highs.reference
),

moved as (
    select
        coalesce(lows.reference, pairs.low) as one,
        pairs.other
    from half_moved as pairs
    left join {{ ref('pointers') }} as lows on pairs.low = lows.node
)

-- The first round leaves the most pairs and the fewest repeats, so those wait for the second.
select{% if round > 1 %} distinct{% endif +%}
    least(one, other) as low,
    greatest(one, other) as high
from moved
where one <> other
