-- One row per row of the source that joins two different nodes, with their numbers.
select
    {% if settings.length %}
    links.length,
    {% endif %}
    {% if settings.link_label %}
    links.label,
    {% endif %}
    one.node as source,
    other.node as target
from {{ ref('links') }} as links
inner join {{ ref('_ids') }} as one on links.source_id = one.id
inner join {{ ref('_ids') }} as other on links.target_id = other.id
where one.node != other.node
