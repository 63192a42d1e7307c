{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID that this run grouped, with its cluster and the run since which it has been there.
select
    ids.node,
    ids.id,
    {{ clusters.type_of('ids.id_type', settings) }} as id_type,
    numbered.group_id,
    {% if settings.unique %}ids.component,{% endif +%}
    case when ids.old_id = numbered.group_id then ids.held_since else {{ run_id }} end as held_since
from {{ ref('traced_members') }} as ids
inner join {{ ref('numbered') }} as numbered on ids.label = numbered.label
