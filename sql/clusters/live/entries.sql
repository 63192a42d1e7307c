{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/clusters_live.jinja' as receiving %}
{% import 'lib/groups.jinja' as groups %}
{% import 'lib/values.jinja' as values %}
-- One row per new row, as the index takes it: its IDs, and whether it ties them.
with row_ids as (
    select
        {% for side in settings.sides %}
        {{ clusters.side_id(side, settings, columns, state.integer_ids) }} as id_{{ loop.index0 }},
        {{ clusters.side_type(side, columns) }} as type_{{ loop.index0 }},
        {% endfor %}
        {% if settings.has_priority %}epoch_us({{ values.time(state.readings.time) }}){% else %}cast(null as bigint){% endif %} as micros,
        {% if settings.min_score is none %}true{% else %}{{ values.number(state.readings.score) }} >= {{ settings.min_score }}{% endif %} as ties,
        {{ receiving.row_hash(columns) }} as row_hash
    from {{ rows }}
)

select
    [
        {% for side in settings.sides %}
        {% set id, id_type = ('id_%d' % loop.index0) | safe, ('type_%d' % loop.index0) | safe %}
        {% set text %}cast({{ id }} as varchar){% endset %}
        {
            'node': {{ clusters.node(id, id_type, settings, state) }},
            'id': {{ id }},
            'id_type': {{ id_type }},
            'is_excluded': {{ groups.exclusion_reason(text, id_type, settings, state) }} is not null,
            'mark': {{ clusters.mark(id_type, settings) }}
        },
        {% endfor %}
    ] as ids,
    micros,
    ties,
    row_hash
from row_ids
