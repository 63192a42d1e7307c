-- One row per topic that is no near-copy of a more coherent one.
with folded as (
    select distinct_id as topic_id, count(*) - 1 as folded_count
    from {{ ref('topics') }}
    group by distinct_id
),

listed as (
    select topic_id, string_agg(cast(tag as varchar), ', ' order by importance desc nulls last, tag asc nulls last) as tags
    from {{ ref('members') }}
    where topic_id in (select topic_id from folded)
    group by topic_id
)

select topic_id, topics.label, topics.size, topics.coherence, folded.folded_count, listed.tags
from {{ ref('topics') }} as topics
inner join folded using (topic_id)
inner join listed using (topic_id)
order by topic_id asc nulls last
