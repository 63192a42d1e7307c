-- One row per row of the source that joins two different nodes, with their numbers.
select
    {% if settings.length %}
    given.length,
    {% endif %}
    {% if settings.link_label %}
    given.label,
    {% endif %}
    one.node as source,
    other.node as target
from {{ ref('given_edges') }} as given
inner join {{ ref('_ids') }} as one on given.source_id = one.id
inner join {{ ref('_ids') }} as other on given.target_id = other.id
where one.node != other.node
