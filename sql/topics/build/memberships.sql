-- One row per tag of each topic. Topics are numbered from the most coherent.
with numbered as (
    select
        row_number() over (order by found.weights.coherence desc, tags) as topic_id,
        found.weights.members as members
    from {{ ref('importances') }} as found
),

spread as (
    select topic_id, unnest(members) as member from numbered
)

select
    cast(topic_id as bigint) as topic_id,
    spread.member.tag_no as tag_no,
    spread.member.importance as importance
from spread
