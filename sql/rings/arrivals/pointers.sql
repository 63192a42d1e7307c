-- One row per use that may link, from its record to the key's first, whenever the two came.
select first_node as low, node as high
from {{ ref('uses') }}
where role = 0 and first_node < node
