-- One row: the most records that any batch has.
select max(records) as records
from (select count(*) as records from {{ ref('batched_records') }} group by batch) as batches
