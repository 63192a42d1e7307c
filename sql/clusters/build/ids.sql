{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID, with its node.
with distinct_ids as (
    select distinct id{% if settings.only_type is none %}, id_type{% endif +%}
    from {{ ref('mentions') }}
)

select
    {{ clusters.node('id', 'id_type', settings, state) }} as node,
    id{% if settings.only_type is none %},
    id_type{% endif +%}
from distinct_ids
