-- The communities to draw, each with a few of the members that are in no drawn community inside it.
-- A large tree is mostly long chains, in which each community is the largest child of the one before.
-- So only its first communities are drawn, with the heaviest branches off a chain and their parents.
-- A largest child has the ID just after its parent's, and any other child starts a branch.
with branches as (
    select community_id, parent_id
    from {{ ref('communities') }}
    where parent_id is null or parent_id + 1 < community_id
    order by weight desc, community_id
    limit {{ branches }}
),

drawn as (
    select *
    from {{ ref('communities') }}
    where
        community_id <= {{ first }}
        or community_id = {{ first_leaf }}
        or community_id in (select community_id from branches union select parent_id from branches)
),

nearest as (
    select communities.community_id, max(drawn.community_id) as drawn_id
    from {{ ref('communities') }} as communities
    inner join drawn
        on communities.community_id between drawn.community_id and drawn.last_descendant_id
    group by communities.community_id
),

examples as (
    select
        nearest.drawn_id,
        nodes.id,
        row_number() over (partition by nearest.drawn_id order by nodes.level desc, nodes.id) as place
    from {{ ref('nodes') }} as nodes
    inner join nearest on nodes.community_id = nearest.community_id
)

select drawn.*, examples.id as example
from drawn
left join examples on drawn.community_id = examples.drawn_id and examples.place <= {{ examples }}
order by drawn.community_id, examples.place
