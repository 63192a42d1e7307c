-- One row: whether the tags are just the yes and no of a one-hot table's cells.
select bool_and(lower(cast(tag as varchar)) in ('0', '1', 'true', 'false')) as only_answers
from {{ ref('vocabulary') }}
