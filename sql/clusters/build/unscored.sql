-- One row: how many pairs have no score to hold against --min-score.
select count(*) as pairs
from {{ ref('_links') }}
where score is null and low <> high
