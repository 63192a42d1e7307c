-- One row: the newest record's time, which is also when the records without a time arrive.
select epoch_us(max(event_time)) as micros from {{ ref('_members') }}
