-- The largest clusters.
select group_id as cluster_id, size, base_id{% if settings.only_type is none %}, base_type{% endif +%}
from {{ ref('_groups') }}
order by size desc, group_id
limit 5
