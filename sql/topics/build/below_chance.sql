-- One row, if a topic holds a pair that is rarer than chance: the pair of least lift, and how many
-- topics hold such a pair.
with held as (
    select of_a.topic_id, lifts.a, lifts.b, lifts.lift
    from {{ ref('lifts') }} as lifts
    inner join {{ ref('scored') }} as kept on lifts.a = kept.a and lifts.b = kept.b
    inner join {{ ref('memberships') }} as of_a on lifts.a = of_a.tag_no
    inner join {{ ref('memberships') }} as of_b on lifts.b = of_b.tag_no and of_a.topic_id = of_b.topic_id
    where lifts.lift < 1
),

weakest as (
    select a, b, lift from held order by lift, a, b limit 1
)

select of_a.tag as tag_a, of_b.tag as tag_b, weakest.lift, counted.topics
from weakest
inner join {{ ref('tag_counts') }} as of_a on weakest.a = of_a.tag_no
inner join {{ ref('tag_counts') }} as of_b on weakest.b = of_b.tag_no
cross join (select count(distinct topic_id) as topics from held) as counted
