-- One row per link from a tag to one that may be suggested after it. Each tag also links to itself,
-- which is how `recommend` counts the input tags that it knows.
-- `topic_id` is the first distinct topic that holds both tags, or 0.
with distinct_members as (
    select memberships.topic_id, memberships.tag_no
    from {{ ref('memberships') }} as memberships
    inner join {{ ref('folds') }} as folds on memberships.topic_id = folds.topic_id
    where folds.topic_id = folds.distinct_id
),

shared as (
    select one.tag_no as source_no, other.tag_no as target_no, min(one.topic_id) as topic_id
    from distinct_members as one
    inner join distinct_members as other on one.topic_id = other.topic_id
    group by one.tag_no, other.tag_no
)

select
    sources.tag as source,
    targets.tag as target,
    links.base,
    links.summed,
    links.averaged,
    links.regression,
    links.odds,
    links.strength,
    coalesce(shared.topic_id, 0) as topic_id
from {{ ref('fitted_links') }} as links
inner join {{ ref('tag_counts') }} as sources on links.source_no = sources.tag_no
inner join {{ ref('tag_counts') }} as targets on links.target_no = targets.tag_no
left join shared on links.source_no = shared.source_no and links.target_no = shared.target_no
order by links.source_no, links.target_no
