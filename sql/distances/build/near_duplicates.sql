{% import 'lib/distances_sketches.jinja' as sketch with context %}
-- One row per pair of nodes that share a bucket and have nearly the same labels.
with candidates as (
    select distinct one.node as low, other.node as high
    from {{ ref('buckets') }} as one
    inner join {{ ref('buckets') }} as other on one.bucket = other.bucket
    where one.node < other.node and (one.size <= {{ max_bucket }} or one.is_first)
),

compared as (
    select
        candidates.low,
        candidates.high,
        {{ sketch.jaccard('one.minhash', 'other.minhash') }} as similarity
    from candidates
    inner join {{ ref('_link_sketches') }} as one on candidates.low = one.node
    inner join {{ ref('_link_sketches') }} as other on candidates.high = other.node
)

select
    one.id as id_a,
    other.id as id_b,
    compared.similarity
from compared
inner join {{ ref('_ids') }} as one on compared.low = one.node
inner join {{ ref('_ids') }} as other on compared.high = other.node
where compared.similarity >= {{ state.near_duplicate }}
order by compared.low, compared.high
