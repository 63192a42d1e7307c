{% import 'lib/ids.jinja' as ids %}
{% import 'lib/distances_sketches.jinja' as sketch with context %}
-- One row for each of the k nodes most like a node, by the labels on their incoming links or by
-- their neighbourhoods.
create or replace macro {{ ref('most_similar') }}(id, k := 10, method := 'labels') as table
with asked as (
    select
        {{ ids.argument('id', state.integer_ids) }} as asked_id,
        k as wanted,
        {{ sketch.is_by_neighbourhood() }} as is_by_neighbourhood
),

own as materialized (
    select sketches.node, sketches.minhash
    from asked
    inner join {{ ref('_ids') }} as ids on asked.asked_id = ids.id
    inner join {{ ref('_link_sketches') }} as sketches on ids.node = sketches.node
    where not asked.is_by_neighbourhood
),

own_neighbourhood as materialized (
    select sketches.node, sketches.label, count(*) over () as size
    from asked
    inner join {{ ref('_ids') }} as ids on asked.asked_id = ids.id
    inner join {{ ref('_neighbourhood_sketches') }} as sketches on ids.node = sketches.node
    where asked.is_by_neighbourhood
),

overlapping as (
    select other.node, own.size, count(*) as shared
    from {{ ref('_neighbourhood_sketches') }} as other
    inner join own_neighbourhood as own on other.label = own.label and other.node != own.node
    group by other.node, own.size
),

candidates as materialized (
    select distinct node
    from (select node, unnest(minhash) as hash from {{ ref('_link_sketches') }}) as hashes
    where hash in (select unnest(minhash) from own)
),

scored as (
    select
        other.node,
        {{ sketch.jaccard('own.minhash', 'other.minhash') }} as similarity
    from candidates
    inner join {{ ref('_link_sketches') }} as other on candidates.node = other.node
    inner join own on other.node != own.node
    union all
    select other.node, overlapping.shared / (overlapping.size + count(*) - overlapping.shared)
    from overlapping
    inner join {{ ref('_neighbourhood_sketches') }} as other on overlapping.node = other.node
    group by other.node, overlapping.size, overlapping.shared
),

best as (
    select node, similarity
    from scored
    qualify row_number() over (order by similarity desc nulls last, node asc nulls last) <= (select wanted from asked)
)

select ids.id, best.similarity
from best
inner join {{ ref('_ids') }} as ids on best.node = ids.node
order by best.similarity desc nulls last, best.node asc nulls last
