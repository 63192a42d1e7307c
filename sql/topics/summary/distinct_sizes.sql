-- One row per distinct topic.
select size
from {{ ref('topics') }}
where topic_id = distinct_id
