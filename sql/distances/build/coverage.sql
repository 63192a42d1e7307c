-- One row per node: how far its sketch can be trusted, having been cut short. It lacks no hub that
-- ranks before `cut`, and no node nearer than `radius`. The columns `..._in` are for `_sketches_in`.
select
    node,
    unnest(covey_sketch_facts(node)),
    unnest(covey_sketch_radius(node))
from {{ ref('_ids') }}
