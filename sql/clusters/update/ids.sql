{% import 'lib/clusters.jinja' as clusters %}
{% set typed = settings.only_type is none %}
-- One row per ID at an end of a link or an override that came or went.
with mentioned as (
    select {{ clusters.node('id', 'id_type', settings, state) }} as node, id, id_type
    from {{ ref('mentions') }}
    where id is not null
)

select node, id{% if typed %}, id_type{% endif +%}
from mentioned
semi join {{ ref('changed_nodes') }} using (node)

union

select node, id{% if typed %}, id_type{% endif +%}
from {{ ref('known_ids') }}
{% if with_overrides %}

union

select node, member_id{% if typed %}, id_type{% endif +%}
from {{ ref('present_ends') }}
semi join {{ ref('changed_nodes') }} using (node)
{% endif %}
