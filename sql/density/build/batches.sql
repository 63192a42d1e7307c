-- One row per connected component, with the batch that it is worked on in. Batches are runs of
-- components in their final order, so that the communities' IDs don't depend on the batches' size.
with sizes as (
    select label, count(*) as others
    from {{ ref('labels') }}
    group by label
),

components as (
    select labels.label, count(*) as edges
    from {{ ref('pairs') }} as pairs
    inner join {{ ref('labels') }} as labels on pairs.high = labels.node
    group by labels.label
),

running as (
    select
        components.label,
        components.edges,
        sum(components.edges) over (
            order by sizes.others desc, sizes.label rows between unbounded preceding and current row
        ) as edges_so_far
    from components
    inner join sizes on components.label = sizes.label
)

select
    label,
    edges,
    cast(floor((edges_so_far - edges) / {{ batch_edges }}) as integer) as batch
from running
