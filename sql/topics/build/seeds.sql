-- One row per kept pair, from which a search starts. Pairs that share a tag often grow into the same
-- set. Sorting puts them in one batch, where the kernel notices that and searches only once.
select a, b
from {{ ref('scored') }}
order by a, b
