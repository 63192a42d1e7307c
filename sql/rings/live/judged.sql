{% import 'lib/rings.jinja' as rings %}
{% import 'lib/rings_live.jinja' as receiving %}
-- One row per answer, with what the rules say of its ring.
select {{ rings.decision(settings) }} as decision, {{ rings.rule(settings) }} as rule
from (select {{ rings.fired(state.rules) }} as fired from {{ receiving.answers(given, state) }})
