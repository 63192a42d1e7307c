{% import 'lib/ids.jinja' as ids %}
{% import 'lib/values.jinja' as values %}
-- One row per row of the source: its two ends, and its weight as given.
select
    {{ ids.node(settings.pair[0], columns, state.integer_ids) }} as one,
    {{ ids.node(settings.pair[1], columns, state.integer_ids) }} as other,
{% if settings.weight %}
    {{ values.number(state.weight) }} as weight
{% else %}
    1 as weight
{% endif %}
from {{ ref('source') }}
