-- One row per row of the source that joins two different nodes, with their numbers. With
-- --reverse-length, one for each way in which the row's length is not negative.
with given as (
    {% if settings.reverse_length %}
    from {{ ref('given_edges') }}
    where length >= 0
    union all
    select * replace (reverse_length as length, target_id as source_id, source_id as target_id)
    from {{ ref('given_edges') }} as forward
    where forward.reverse_length >= 0
    {% else %}
    from {{ ref('given_edges') }}
    {% endif %}
)

select
    {% if settings.length %}
    given.length,
    {% endif %}
    {% if settings.link_label %}
    given.label,
    {% endif %}
    one.node as source,
    other.node as target
from given
inner join {{ ref('_ids') }} as one on given.source_id = one.id
inner join {{ ref('_ids') }} as other on given.target_id = other.id
where one.node != other.node
