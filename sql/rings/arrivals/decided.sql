{% import 'lib/rings.jinja' as rings %}
-- One row per replayed record, with the place of the first rule that its ring met.
select record_id, event_time, size, first_time, last_time, {{ rings.figures(state) }}, {{ rings.fired(state.rules) }} as fired
from {{ ref('replayed') }} as replayed
{% if only is defined and only %}
where record_id in (select id from {{ ref(only) }})
{% endif %}
