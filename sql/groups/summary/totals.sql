-- One row: how many groups and members there are, and the largest group.
select
    count(*) as "groups",
    coalesce(sum(size), 0) as members,
    coalesce(max(size), 0) as largest
from {{ ref('_groups') }}
