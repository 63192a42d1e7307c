{% set best = 'max' if settings.base == 'largest' else 'min' %}
-- One row per new cluster: the regrouped IDs and the whole clusters that have one label.
with pieces as (
    select label, size, base_id, base_type from {{ ref('new_groups') }}
    union all
    select label, size, base_id, base_type from {{ ref('whole_clusters') }}
),

merged as (
    select
        label,
        cast(sum(size) as bigint) as size,
        {{ best | safe }}({'id': base_id, 'id_type': base_type}) as base
    from pieces
    group by label
)

select label, size, base.id as base_id, base.id_type as base_type
from merged
