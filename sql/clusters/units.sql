{% import 'clusters/macros.jinja' as clusters %}
{% set typed = settings.only_type is none %}
-- One row per ID being grouped, and per whole cluster that joins in, with the part that it lands in.
select
    loose.node,
    loose.id,
    {% if typed %}loose.id_type,{% endif +%}
    {% if settings.has_priority %}priorities.priority,{% endif +%}
    {% if settings.unique %}coalesce(components.label, loose.node) as component,{% endif +%}
    {% if not is_first %}
    old.group_id as old_id,
    old.held_since,
    cast(1 as bigint) as size,
    false as is_whole,
    {% endif %}
    loose.label
from {{ ref('labelled') }} as loose
{% if settings.has_priority %}
left join {{ ref('priorities') }} as priorities on loose.node = priorities.node
{% endif %}
{% if settings.unique %}
left join {{ ref('components') }} as components on loose.node = components.node
{% endif %}
{% if not is_first %}
left join {{ ref('old_members') }} as old
    on loose.id = old.id
    and old.id_type = {{ clusters.type_of('loose.id_type', settings) }}
{% endif %}
{% if anchored %}

union all

select
    anchors.node,
    whole.base_id,
    {% if typed %}whole.base_type,{% endif +%}
    whole.group_id,
    null,
    whole.size,
    true,
    coalesce(labels.label, anchors.node)
from {{ ref('anchors') }} as anchors
inner join {{ ref('old_groups') }} as whole on anchors.group_id = whole.group_id
left join {{ ref('labels') }} as labels on anchors.node = labels.node
where anchors.node = anchors.anchor
{% endif %}
