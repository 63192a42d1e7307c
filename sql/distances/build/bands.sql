-- One row per node that has labels, and band: a key made from a few of its least hashes. Nodes with
-- nearly the same labels almost always share a key, so only those that do are compared.
select
    node,
    unnest(covey_link_bands(node)) as key
from {{ ref('_link_sketches') }}
where len(minhash) > 0
