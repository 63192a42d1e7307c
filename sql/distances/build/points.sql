-- One row per node: a point whose squared distance from another is the resistance between them.
select
    node,
    covey_point(node) as point,
    unnest(covey_point_facts(node))
from {{ ref('_ids') }}
