-- One row per node and member of its neighbourhood.
select
    one.id,
    other.id as neighbour_id,
    neighbours.hops,
    neighbours.visits
from {{ ref('_neighbours') }} as neighbours
inner join {{ ref('_ids') }} as one on neighbours.node = one.node
inner join {{ ref('_ids') }} as other on neighbours.neighbour = other.node
