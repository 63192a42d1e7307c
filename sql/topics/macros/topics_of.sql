{% import 'lib/topics.jinja' as topics %}
-- The topics that hold a tag, first those in which it matters most.
create or replace macro {{ ref('topics_of') }}(tag) as table
with asked as (select {{ topics.tag('tag', settings, state) }} as wanted)

select topics.topic_id, topics.label, members.importance, topics.distinct_id
from asked
inner join {{ ref('members') }} as members on asked.wanted = members.tag
inner join {{ ref('topics') }} as topics on members.topic_id = topics.topic_id
order by members.importance desc nulls last, topics.topic_id asc nulls last
