-- One row: how long a label takes, and how many records are younger than that. Without
-- --label-delay, it is the time within which nine in ten of the labels came.
with lag as (
    select coalesce(
        {{ settings.label_delay_us }}, quantile_disc(epoch_us(known_at) - epoch_us(event_time), 0.9)
    ) as micros
    from {{ ref('truth') }}
)

select
    (select micros from lag) as micros,
    count(*) filter (
        where epoch_us(event_time) + (select micros from lag) > epoch_us(cast({{ state.as_of }} as timestamp))
    ) as records,
    count(*) filter (where is_fraud and known_at is null) as known_at_once
from {{ ref('truth') }}
