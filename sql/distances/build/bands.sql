-- One row per node that has labels, and band of its MinHash. Like nodes tend to share a key.
select
    node,
    unnest(covey_link_bands(node)) as key
from {{ ref('_link_sketches') }}
where len(minhash) > 0
