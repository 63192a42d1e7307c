-- One row per tag of the most coherent distinct topics, each topic's most important first.
with best as (
    select topic_id, size, coherence
    from {{ ref('topics') }}
    where topic_id = distinct_id
    order by topic_id
    limit {{ topics }}
)

select best.topic_id, best.size, best.coherence, members.tag
from best
inner join {{ ref('members') }} as members on best.topic_id = members.topic_id
order by best.topic_id, members.importance desc, members.tag
