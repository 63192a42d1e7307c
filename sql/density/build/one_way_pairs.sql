-- One row: how many pairs the source lists in one direction only.
select count(*) as pairs
from {{ ref('pairs') }}
where not is_two_way
