-- One row per ID to be grouped, with its label: the smallest node of its cluster. Under --unique,
-- `component` is the label that it would have if no link were refused.
select
    ids.*,
    {% if settings.unique %}coalesce(components.label, ids.node) as component,{% endif +%}
    coalesce(labels.label, ids.node) as label
from {{ ref('ids_to_group') }} as ids
left join {{ ref('labels') }} as labels on ids.node = labels.node
{% if settings.unique %}
left join {{ ref('components') }} as components on ids.node = components.node
{% endif %}
