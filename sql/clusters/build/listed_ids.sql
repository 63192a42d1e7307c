{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/values.jinja' as values %}
-- One row per row of --nodes.
select
    {{ clusters.listed_id(side, state, node_columns, state.integer_ids) }} as id,
    {% if settings.rank and state.readings.rank_is_time %}
    {{ values.ticks(state.readings.rank) }} as rank,
    {% elif settings.rank %}
    {{ values.exact_number(state.readings.rank) }} as rank,
    {% endif %}
    {{ clusters.side_type(side, node_columns) }} as id_type
from {{ ref('node_source') }}
