-- One row per connected component, with its batch: the components of a batch go to the kernel in one
-- call. They are batched in the order of their final IDs, the largest first, so that the size of the
-- batches can't change any community's ID.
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
