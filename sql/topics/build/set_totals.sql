-- One row: how many sets are used and skipped, and how many pairs of tags the used ones hold.
with sets as (
    select size, size <= {{ settings.max_set_size }} as fits from {{ ref('all_sets') }}
)

select
    count(*) filter (where fits) as sets,
    count(*) filter (where fits and size > 1) as paired_sets,
    count(*) filter (where not fits) as skipped,
    coalesce(max(size), 0) as largest,
    cast(coalesce(sum(size * (size - 1)) filter (where fits), 0) / 2 as bigint) as pair_uses
from sets
