{% set slots = 48 %}
-- A ring's records in {{ slots }} equal stretches of time, from its first to its last.
with timed as (
    select *, epoch(event_time) - min(epoch(event_time)) over () as seconds
    from (
{{ part('records') }}
    )
    where event_time is not null
),

placed as (
    select *, least(floor({{ slots }} * seconds / greatest(max(seconds) over (), 1e-6)), {{ slots - 1 }}) as slot
    from timed
)

select
    cast(slot as integer) as slot,
    {{ slots }} as slots,
    min(event_time) as first_time,
    count(*) as records,
    count(*) filter (where is_fraud) as frauds
from placed
group by slot
order by slot
