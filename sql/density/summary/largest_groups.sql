-- The largest groups, each on a few rows that name the deepest nodes of its core.
with largest as (
    select *, count(*) over () as group_count
    from {{ ref('group_sizes') }}
    order by size desc, group_id
    limit {{ shown }}
),

examples as (
    select
        largest.*,
        nodes.id as example,
        row_number() over (
            partition by largest.group_id order by grouped.is_core desc, nodes.level desc, nodes.id
        ) as place
    from largest
    inner join {{ ref('groups') }} as grouped on largest.group_id = grouped.group_id
    inner join {{ ref('nodes') }} as nodes on grouped.id = nodes.id
)

select * from examples where place <= {{ examples }} order by size desc, group_id, place
