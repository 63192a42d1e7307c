{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID in each row of the input.
with mentions as (
    {% for side in settings.sides %}
    {% if not loop.first %}union all{% endif +%}
    select id_{{ loop.index0 }} as id, {{ clusters.row_type(loop.index0, settings) }} as id_type
    from {{ ref('row_ids') }}
    {% endfor %}
    {% if settings.nodes and rows == 'source' %}
    union all
    select id, id_type from {{ ref('listed_ids') }}
    {% endif %}
)

select id, id_type
from mentions
where id is not null
