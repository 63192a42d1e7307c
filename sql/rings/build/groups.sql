{% import 'lib/rings.jinja' as rings %}
-- One row per ring that this run grouped, with the place of the first rule that it meets.
select
    group_id,
    root_id,
    size,
    first_time,
    last_time,
    {{ rings.figures(state) }},
    {% if settings.expire %}next_expiry,{% endif +%}
    {% if settings.has_late_labels %}next_label,{% endif +%}
    {{ rings.fired(state.rules) }} as fired
from (select *, group_id as ring_id from {{ ref('numbered') }}) as rings
