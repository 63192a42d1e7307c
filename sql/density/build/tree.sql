-- One row per community, numbered across batches, with the weight that is in none of its children.
with found as (
    select
        batch,
        community,
        min(parent) as parent,
        min(descendants) as descendants,
        min(level) as max_level,
        cast(sum(weight) as bigint) as own_weight
    from {{ ref('placed') }}
    group by batch, community
),

numbered as (
    select *, cast(row_number() over (order by batch, community) as bigint) as community_id
    from found
)

select
    batch,
    community,
    community_id,
    case when parent >= 0 then community_id - community + parent end as parent_id,
    community_id + descendants as last_descendant_id,
    max_level,
    own_weight
from numbered
