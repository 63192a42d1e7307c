-- One row per entry of a node's path sketch: a hub, its distance, and a step of the route to it.
with entries as (
    select
        node,
        unnest(covey_path_sketch(node), recursive := true)
    from {{ ref('_ids') }}
)

select
    node,
    hub,
    {% if settings.length %}
    distance,
    {% else %}
    cast(distance as integer) as distance,
    {% endif %}
    {% if state.sketch_size %}
    previous,
    {% endif %}
    via
from entries
