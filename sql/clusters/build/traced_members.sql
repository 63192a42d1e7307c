{% import 'lib/clusters.jinja' as clusters %}
-- One row per grouped ID, with the cluster that held it before this run, if any, and since which run.
select ids.*, old.group_id as old_id, old.held_since
from {{ ref('grouped_ids') }} as ids
left join {{ ref('old_members') }} as old
    on ids.id = old.id
    and old.id_type = {{ clusters.type_of('ids.id_type', settings) }}
