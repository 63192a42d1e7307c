{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/ids.jinja' as ids %}
-- One row per ID in each row of the input.
with mentions as (
    {% for side in settings.sides %}
    {% if not loop.first %}union all{% endif +%}
    select
        {{ ids.column(side.column, columns, state.integer_ids) }} as id,
        {{ clusters.side_type(side, columns) }} as id_type
    from {{ ref(rows) }}
    {% endfor %}
    {% if settings.nodes and rows == 'source' %}
    union all
    select id, id_type from {{ ref('listed_ids') }}
    {% endif %}
)

select id, id_type
from mentions
where id is not null
