-- One row per community. Its descendants have the IDs just after its own, so its size and weight
-- are differences of running totals. If communities 1, 2 and 3 are the deepest of 0, 3 and 2 nodes,
-- the running totals are 0, 3 and 5, and community 1, whose last descendant is 3, has 5 nodes.
with own_nodes as (
    select community_id, count(*) as own_size
    from {{ ref('nodes') }}
    group by community_id
),

running as (
    select
        tree.*,
        coalesce(own_nodes.own_size, 0) as own_size,
        sum(coalesce(own_nodes.own_size, 0)) over so_far as size_so_far,
        sum(tree.own_weight) over so_far as weight_so_far
    from {{ ref('tree') }} as tree
    left join own_nodes on tree.community_id = own_nodes.community_id
    window so_far as (order by tree.community_id rows between unbounded preceding and current row)
)

select
    tops.community_id,
    tops.parent_id,
    coalesce(parents.max_level + 1, 0) as min_level,
    tops.max_level,
    cast(lasts.size_so_far - tops.size_so_far + tops.own_size as bigint) as size,
    cast(lasts.weight_so_far - tops.weight_so_far + tops.own_weight as bigint) as weight,
    tops.last_descendant_id
from running as tops
inner join running as lasts on tops.last_descendant_id = lasts.community_id
left join {{ ref('tree') }} as parents on tops.parent_id = parents.community_id
order by tops.community_id
