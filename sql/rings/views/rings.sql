{% import 'lib/rings.jinja' as rings %}
select
    group_id as ring_id,
    root_id,
    size,
    first_time,
    last_time,
    {{ rings.figures(state) }},
    {{ rings.decision(settings) }} as decision,
    {{ rings.rule(settings) }} as rule
from {{ ref('_groups') }}
