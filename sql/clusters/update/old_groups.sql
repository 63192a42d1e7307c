-- One row per cluster that the change touches. A broken one is regrouped from its links, and any
-- other can only merge as a whole.
with touched as (
    {% if settings.unique %}
    -- A refused link may count now, so all the clusters that such links join go together.
    select distinct group_id, true as is_broken
    from {{ ref('_members') }}
    where component in (
        select component from {{ ref('_members') }} semi join {{ ref('reached_members') }} using (node)
    )
    {% else %}
    select group_id, bool_or(may_split) or {{ settings.has_priority }} as is_broken
    from {{ ref('reached_members') }}
    group by group_id
    {% endif %}
)

select clusters.*, touched.is_broken
from {{ ref('_groups') }} as clusters
inner join touched on clusters.group_id = touched.group_id
