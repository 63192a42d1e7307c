{% import 'lib/rings.jinja' as rings %}
{% if settings.arrivals %}
select
    record_id,
    event_time,
    size,
    first_time,
    last_time,
    {{ rings.figures(state) }},
    {{ rings.decision(settings) }} as decision,
    {{ rings.rule(settings) }} as rule
from {{ ref('_arrivals') }}
{% endif %}
