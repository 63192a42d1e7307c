{% import 'lib/ids.jinja' as ids %}
{% import 'lib/distances_sketches.jinja' as sketch with context %}
-- One row per known ID of a ranked list, in its order. An ID is kept unless it nearly duplicates
-- one that was kept before it, by the labels on its incoming links or by its neighbourhood.
create or replace macro {{ ref('diversify') }}(ids, min_similarity := {{ state.near_duplicate }}, method := 'labels') as table
with recursive asked as (
    select
        ids as listed,
        min_similarity as threshold,
        {{ sketch.is_by_neighbourhood() }} as is_by_neighbourhood
),

given as (
    select unnest(listed) as item, generate_subscripts(listed, 1) as place from asked
),

listed_nodes as materialized (
    select given.place, known.id, known.node
    from given
    inner join {{ ref('_ids') }} as known on {{ ids.argument('given.item', state.integer_ids) }} = known.id
),

neighbourhoods as (
    select listed_nodes.place, list(sketches.label) as labels
    from listed_nodes
    inner join {{ ref('_neighbourhood_sketches') }} as sketches on listed_nodes.node = sketches.node
    group by listed_nodes.place
),

items as materialized (
    select listed_nodes.place, listed_nodes.id, sketches.minhash, coalesce(neighbourhoods.labels, []) as labels
    from listed_nodes
    inner join {{ ref('_link_sketches') }} as sketches on listed_nodes.node = sketches.node
    left join neighbourhoods on listed_nodes.place = neighbourhoods.place
),

alike as materialized (
    select later.place, earlier.place as earlier_place, earlier.id as earlier_id
    from items as later
    inner join items as earlier on earlier.place < later.place
    cross join asked
    where
        earlier.id = later.id
        or asked.threshold <= case
            when asked.is_by_neighbourhood then {{ sketch.whole_jaccard('earlier.labels', 'later.labels') }}
            else {{ sketch.jaccard('earlier.minhash', 'later.minhash') }}
        end
),

doubtful as materialized (
    select
        place,
        list(earlier_place) as earlier_places,
        row_number() over (order by place asc nulls last) as turn
    from alike
    group by place
),

-- An ID is folded only if it is like one that was kept, so they are settled in order, one a turn.
-- If b is like a, and c only like b, then b is folded and c is kept.
turns as (
    select cast(0 as bigint) as turn, cast([] as bigint[]) as folded
    union all
    select
        doubtful.turn,
        case
            when list_has_all(turns.folded, doubtful.earlier_places) then turns.folded
            else turns.folded || [doubtful.place]
        end
    from turns
    inner join doubtful on turns.turn + 1 = doubtful.turn
),

originals as (
    select place, arg_min(earlier_id, earlier_place) as duplicate_of
    from alike
    where earlier_place not in (
        select unnest(folded) from turns where turn = (select count(*) from doubtful)
    )
    group by place
)

select
    items.id,
    originals.place is null as kept,
    originals.duplicate_of
from items
left join originals on items.place = originals.place
order by items.place asc nulls last
