{% import 'lib/clusters.jinja' as clusters %}
-- One row per type that the columns of --pair-types hold. Those that --clean names come first.
with types as (
    {% for side in settings.sides %}
    {% if not loop.first %}union{% endif +%}
    select {{ clusters.side_type(side, columns) }} as id_type from {{ ref('source') }}
    {% endfor %}
)

select id_type
from types
order by not list_contains({{ settings.cleaning_rules() | list }}, lower(id_type)), id_type
limit 1000
