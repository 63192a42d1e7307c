-- One row: how many nodes are in a bucket that is too large for all its pairs to be compared.
select count(distinct node) as nodes
from {{ ref('buckets') }}
where size > {{ max_bucket }}
