-- One row per node and neighbour that its walk found, with the hops to it and its visits.
select
    node,
    unnest(covey_neighbourhood(node), recursive := true)
from {{ ref('_ids') }}
