-- One row per node that has a smaller neighbour: the smallest of them.
select
    high as node,
    min(low) as reference,
    false as settled
from {{ ref('open_pairs') }}
group by high
