-- One row per tag of each topic, in the topics' order.
select topic_id, tag_no
from {{ ref('memberships') }}
order by topic_id, tag_no
