-- The links that count, with each end that lies in a whole cluster moved to that cluster's anchor.
with shrunk as (
    select
        pairs.*,
        coalesce(lows.anchor, pairs.low) as one,
        coalesce(highs.anchor, pairs.high) as other
    from {{ ref('pairs') }} as pairs
    left join {{ ref('anchors') }} as lows on pairs.low = lows.node
    left join {{ ref('anchors') }} as highs on pairs.high = highs.node
)

select * exclude (one, other) replace (least(one, other) as low, greatest(one, other) as high)
from shrunk
where one <> other
