-- One row: the most edges in a connected component.
select coalesce(max(edges), 0) as edges
from {{ ref('batches') }}
