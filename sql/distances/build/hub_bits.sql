-- One row per hub: its block, and its bit in the block's words. Common hubs come first, so that a
-- sketch's entries fall in few blocks.
with uses as (
    select hub from {{ ref('_sketches') }}
    {% if settings.directed %}
    union all
    select hub from {{ ref('_sketches_in') }}
    {% endif %}
),

places as (
    select hub, row_number() over (order by count(*) desc, hub) - 1 as place
    from uses
    group by hub
)

select
    hub,
    cast(place // 64 as integer) as block,
    cast(1 as ubigint) << cast(place % 64 as ubigint) as bit
from places
