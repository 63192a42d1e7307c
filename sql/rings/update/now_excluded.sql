-- One row per touched key that is excluded now.
select *
from {{ ref('ever_excluded') }}
where reason is not null and link_count > 0
