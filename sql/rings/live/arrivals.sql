{% import 'lib/rings_live.jinja' as receiving %}
-- One row per staged record. One that the as-of time left out is in the table but in no ring.
with named as ({{ receiving.named(staged, rows_before, types, settings, state) }})

select
    named.place,
    named.id,
    {% if settings.as_of %}(select event_time from ({{ records() }}) as timed where timed.id = named.place) as event_time,{% endif +%}
    known.node is not null or {{ state.left_out > 0 }} as may_be_stored
from named
left join (
    select node from {{ ref('_members') }} where node in (select node from named)
) as known on named.node = known.node
order by named.place
