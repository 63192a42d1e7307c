-- One row per tag of each topic.
select memberships.topic_id, counts.tag, memberships.importance
from {{ ref('memberships') }} as memberships
inner join {{ ref('tag_counts') }} as counts on memberships.tag_no = counts.tag_no
order by memberships.topic_id, memberships.importance desc, memberships.tag_no
