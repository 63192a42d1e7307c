{% import 'lib/clusters.jinja' as clusters %}
{% set typed = settings.only_type is none %}
{% set best = 'max' if settings.base == 'largest' and not settings.has_priority else 'min' %}
-- One row per label, with the number of its IDs and the one that is their base.
{% if typed or settings.has_priority %}
with new_groups as (
    select
        label,
        count(*) as size,
        {{ best | safe }}({
            {% if settings.has_priority %}'unranked': priority is null, 'priority': coalesce(priority, 0),{% endif +%}
            'id': id,
            'id_type': {{ clusters.type_of('id_type', settings) }}
        }) as base
    from {{ ref(rows) }} as ids
    {% if settings.has_priority %}
    left join {{ ref('priorities') }} as priorities on ids.node = priorities.node
    {% endif %}
    group by label
)

select label, size, base.id as base_id, base.id_type as base_type
from new_groups
{% else %}
select label, count(*) as size, {{ best | safe }}(id) as base_id, {{ settings.only_type }} as base_type
from {{ ref(rows) }}
group by label
{% endif %}
