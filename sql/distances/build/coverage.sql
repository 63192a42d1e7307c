-- One row per node: how far its cut sketches can be trusted. They hold every hub of its labels
-- that ranks before `cut`, and every node nearer than `radius`.
select
    node,
    unnest(covey_sketch_facts(node)),
    unnest(covey_sketch_radius(node))
from {{ ref('_ids') }}
