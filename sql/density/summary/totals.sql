-- One row: the extent of the tree, and the first community that has none inside it.
select
    max(max_level) as deepest_level,
    coalesce(sum(size), 0) as memberships,
    min(case when last_descendant_id = community_id then community_id end) as first_leaf
from {{ ref('communities') }}
