-- One row per node with an edge: its deepest community, and the weight of its edges. The communities of
-- those edges lie one inside another, and an inner one has a higher ID, so the deepest is the highest.
with ends as (
    select low as node, community_id, weight from {{ ref('tree_edges') }}
    union all
    select high as node, community_id, weight from {{ ref('tree_edges') }}
)

select node, max(community_id) as community_id, cast(sum(weight) as bigint) as volume
from ends
group by node
