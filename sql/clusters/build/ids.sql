{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID, with its node.
with distinct_ids as (
    select id{% if settings.only_type is none %}, id_type{% endif +%}
    from {{ ref('mentions') }}
    group by id{% if settings.only_type is none %}, id_type{% endif +%}
    -- `id is not null` would be moved down to the scan, where it would clean every ID a second time.
    having count(id) > 0
)

select
    {{ clusters.node('id', 'id_type', settings, state) }} as node,
    id{% if settings.only_type is none %},
    id_type{% endif +%}
from distinct_ids
