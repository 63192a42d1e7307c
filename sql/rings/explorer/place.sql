{% import 'rings/explorer/queue.jinja' as queue with context %}
-- A case, with its place in the queue and its neighbours there. After the last comes the first.
select
    ring_id,
    status,
    open_records,
    note,
    reviewed_at,
    row_number() over queue as place,
    count(*) over () as cases,
    lag(ring_id) over queue as previous_id,
    nullif(coalesce(lead(ring_id) over queue, first(ring_id) over queue), ring_id) as next_id
from {{ ref('cases') }}
where ring_id = {{ group }} or ({{ queue.is_wanted() }})
window queue as (order by {{ queue.order() }})
qualify ring_id = {{ group }}
