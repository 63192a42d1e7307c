{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID of a first build, with its cluster.
select
    ids.node,
    ids.id,
    {{ clusters.type_of('ids.id_type', settings) }} as id_type,
    numbered.group_id,
    {% if settings.unique %}ids.component,{% endif +%}
    cast({{ run_id }} as bigint) as held_since
from {{ ref('grouped_ids') }} as ids
inner join {{ ref('numbered') }} as numbered on ids.label = numbered.label
