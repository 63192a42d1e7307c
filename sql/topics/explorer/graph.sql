-- A topic's tags and their strongest partners outside it, each with its pairs among those.
with own as materialized (
    select tag from {{ ref('members') }} where topic_id = {{ topic }} order by importance desc, tag limit 40
),

partners as (
    select case when tag_a in (from own) then tag_b else tag_a end as tag
    from {{ ref('pairs') }}
    where (tag_a in (from own)) <> (tag_b in (from own))
    group by all
    order by sum(npmi) desc, tag
    limit 14
),

drawn as materialized (
    select tag, true as is_member from own
    union all
    select tag, false from partners
)

select
    tag as node,
    tag as id,
    is_member,
    array(select tag_b from {{ ref('pairs') }} where tag_a = tag and tag_b in (select tag from drawn) order by tag_b) as links
from drawn
order by is_member desc, tag
