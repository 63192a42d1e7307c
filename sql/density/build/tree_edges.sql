-- One row per edge, with the ID of its deepest community.
select placed.low, placed.high, placed.weight, placed.level, tree.community_id
from {{ ref('placed') }} as placed
inner join {{ ref('tree') }} as tree
    on placed.batch = tree.batch and placed.community = tree.community
