-- One row per node: the labels on its incoming links as a bit vector, and their least hashes.
with sketched as (
    select
        node,
        unnest(covey_link_sketch(node))
    from {{ ref('_ids') }}
)

select
    node,
    cast(bits as bit) as bits,
    minhash
from sketched
