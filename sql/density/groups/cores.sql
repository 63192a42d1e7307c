-- One row per node of a core. A core is a community, and until the groups are numbered its ID names one.
with gathered as (
    select
        array_agg({
            'community_id': community_id,
            'descendants': descendants,
            'surprise': cast(surprise as double)
        }) as communities
    from {{ ref('surprises') }}
    group by batch
),

chosen as (
    select unnest(covey_cores(communities)) as inside from gathered
)

select deepest.node, chosen.inside.core as core, true as is_core
from {{ ref('deepest') }} as deepest
inner join chosen on deepest.community_id = chosen.inside.community_id
