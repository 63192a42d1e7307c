-- The tags of a topic, the most important first.
select members.tag, members.importance, tags.set_count, topics.label, topics.size, topics.coherence
from {{ ref('members') }} as members
inner join {{ ref('tags') }} as tags using (tag)
inner join {{ ref('topics') }} as topics using (topic_id)
where topic_id = {{ topic }}
order by members.importance desc, members.tag
limit {{ most_nodes }}
