{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/values.jinja' as values %}
-- One row per row of the input: its IDs with their types, its time and its score.
select
    {% for side in settings.sides %}
    {{ clusters.side_id(side, settings, columns, state.integer_ids) }} as id_{{ loop.index0 }},
    {% if side.type_column %}{{ clusters.side_type(side, columns) }} as type_{{ loop.index0 }},{% endif +%}
    {% endfor %}
    {% if settings.time %}{{ values.time(state.readings.time) }}{% else %}cast(null as timestamp){% endif %} as event_time,
    {% if settings.score %}{{ values.number(state.readings.score) }}{% else %}cast(null as double){% endif %} as score
from {{ ref(rows) }}
