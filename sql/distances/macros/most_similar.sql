{% import 'lib/ids.jinja' as ids %}
{% import 'lib/distances_sketches.jinja' as sketch with context %}
-- One row for each of the k nodes most like a node, by the labels on their incoming links.
create or replace macro {{ ref('most_similar') }}(id, k := 10) as table
with asked as (
    select {{ ids.argument('id', state.integer_ids) }} as asked_id, k as wanted
),

own as materialized (
    select sketches.node, sketches.minhash
    from asked
    inner join {{ ref('_ids') }} as ids on asked.asked_id = ids.id
    inner join {{ ref('_link_sketches') }} as sketches on ids.node = sketches.node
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
