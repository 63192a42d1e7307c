{% import 'lib/clusters.jinja' as clusters %}
{% set typed = settings.only_type is none %}
-- One row per ID without a cluster: new, no longer excluded, or from a broken one.
with unplaced as (
    select node, id{% if typed %}, id_type{% endif +%}
    from {{ ref('ids') }}
    anti join {{ ref('reached_members') }} using (node)

    union all

    select node, id{% if typed %}, id_type{% endif +%}
    from {{ ref('old_members') }}
)

select *
from unplaced
anti join {{ clusters.kept_out('excluded_ids', ref, state) }} using (node)
