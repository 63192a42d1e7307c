-- One row per node, with its degree, component_id and importance.
select
    node,
    id,
    unnest(covey_node_facts(node))
from {{ ref('_ids') }}
