-- One row per link that --unique and the splits let stand.
select pairs.low, pairs.high
from {{ ref('pairs') }} as pairs
anti join {{ ref('refused') }} as refused on pairs.low = refused.low and pairs.high = refused.high
