-- One row per branch: a community, with the chain of only children below it. IDs run down the tree,
-- so an only child comes right after its parent and has the same last descendant.
{% if community is none %}
-- These are the largest. A parent is larger than its children, so none comes without its own.
{% else %}
-- These are the branches around a community, and the largest from its own down.
{% endif %}
with marked as (
    select
        *,
        parent_id = community_id - 1
            and last_descendant_id = lag(last_descendant_id) over (order by community_id) as is_only_child
    from {{ ref('communities') }}
),

folded as materialized (
    select *, max(case when is_only_child then null else community_id end) over (order by community_id) as branch_id
    from marked
),

{% if community is none %}
heads as (select *, false as is_around from folded where community_id = branch_id),
{% else %}
heads as (
    select folded.*, folded.community_id < chosen.branch_id as is_around
    from folded
    inner join folded as chosen
        on folded.last_descendant_id >= chosen.branch_id and folded.community_id <= chosen.last_descendant_id
    where chosen.community_id = {{ community }} and folded.community_id = folded.branch_id
),
{% endif %}

drawn as materialized (
    select *, count(*) over (partition by is_around) as total
    from heads
    qualify row_number() over (
        partition by is_around order by case when is_around then size else -size end, community_id
    ) <= {{ most_branches }}
),

-- A long chain is told by about 200 of its communities.
chains as (
    select
        branch_id,
        any_value(length) as length,
        list({'community_id': community_id, 'min_level': min_level, 'max_level': max_level, 'size': size, 'weight': weight} order by community_id) as steps
    from (
        select *, count(*) over (partition by branch_id) as length
        from folded
        where branch_id in (select branch_id from drawn)
    )
    where (community_id - branch_id) % (1 + length // 200) = 0 or community_id in (branch_id + length - 1, {{ community }})
    group by branch_id
),

strengths as (
    select id, sum(weight) as strength
    from (select unnest([source, target]) as id, weight from {{ ref('edges') }})
    group by id
),

leaders as (
    select community_id, unnest(min({'rank': -strength, 'id': id}, 3)) as leader
    from {{ ref('nodes') }} as nodes
    inner join strengths using (id)
    group by community_id
),

names as (
    select branch_id, list_transform(min(leader, 3), lambda one: cast(one.id as varchar)) as names
    from drawn
    inner join leaders on leaders.community_id between drawn.community_id and drawn.last_descendant_id
    group by branch_id
)

select
    drawn.branch_id,
    parents.branch_id as parent_id,
    drawn.is_around,
    drawn.total,
    drawn.size,
    names.names,
    chains.length,
    chains.steps
from drawn
inner join chains using (branch_id)
inner join names using (branch_id)
left join folded as parents on drawn.parent_id = parents.community_id
order by drawn.branch_id
