-- One row per edge, with its new weight: its affinity as a whole number of units, and at least 1.
select low, high, greatest(1, cast(floor(affinity / {{ unit }} + 0.5) as bigint)) as weight
from {{ ref('affinities') }}
