{% import 'lib/clusters.jinja' as clusters %}
{% set typed = settings.only_type is none %}
-- One row per ID at an end of a link that came or went.
with mentioned as (
    select {{ clusters.node('id', 'id_type', settings, state) }} as node, id, id_type
    from {{ ref('mentions') }}
)

select node, id{% if typed %}, id_type{% endif +%}
from mentioned
semi join {{ ref('changed_nodes') }} using (node)

union

select node, id{% if typed %}, id_type{% endif +%}
from {{ ref('known_ids') }}
