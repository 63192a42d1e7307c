{% import 'lib/density_groups.jinja' as groups with context %}
-- One row per group that is only a piece of one with more volume, its `host`. Their weight above chance
-- is then more than half of the weight inside the piece. A piece whose host is itself a piece waits.
with surpluses as (
    select
        case when lows.volume < highs.volume then pairs.low else pairs.high end as core,
        case when lows.volume < highs.volume then pairs.high else pairs.low end as host,
        least(lows.volume, highs.volume) as volume,
        pairs.weight - lows.volume * highs.volume / lows.whole as surplus
    from {{ ref('group_pairs') }} as pairs
    inner join {{ ref('volumes') }} as lows on pairs.low = lows.core
    inner join {{ ref('volumes') }} as highs on pairs.high = highs.core
    where pairs.low <> pairs.high
),

insides as (
    select low as core, weight from {{ ref('group_pairs') }} where low = high
),

pieces as (
    select surpluses.core, {{ groups.best('surpluses.host', 'surpluses.surplus / surpluses.volume') }} as host
    from surpluses
    inner join insides on surpluses.core = insides.core
    where surpluses.surplus > insides.weight / 2
    group by surpluses.core
)

select pieces.core, pieces.host
from pieces
anti join pieces as hosts on pieces.host = hosts.core
