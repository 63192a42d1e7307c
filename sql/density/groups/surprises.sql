-- One row per community, with its surprise: its weight, times the logarithm of that weight over what
-- chance would put among nodes of its volume. A volume adds up the weight of each node's edges, and is
-- a difference of running totals, as a size is in communities.sql.
with own as (
    select community_id, cast(sum(volume) as bigint) as volume from {{ ref('deepest') }} group by community_id
),

running as (
    select
        tree.*,
        coalesce(own.volume, 0) as own_volume,
        sum(coalesce(own.volume, 0)) over (
            order by tree.community_id rows between unbounded preceding and current row
        ) as volume_so_far
    from {{ ref('tree') }} as tree
    left join own on tree.community_id = own.community_id
),

measured as (
    select
        tops.batch,
        tops.community_id,
        tops.last_descendant_id - tops.community_id as descendants,
        communities.size,
        cast(communities.weight as double) as weight,
        cast(lasts.volume_so_far - tops.volume_so_far + tops.own_volume as double) as volume
    from running as tops
    inner join running as lasts on tops.last_descendant_id = lasts.community_id
    inner join {{ ref('communities') }} as communities on tops.community_id = communities.community_id
)

select
    measured.batch,
    measured.community_id,
    measured.descendants,
    case when size >= 3 then weight * ln(2 * weight * whole.total / (volume * volume)) else 0 end as surprise
from measured
cross join (select cast(sum(volume) as double) as total from own) as whole
