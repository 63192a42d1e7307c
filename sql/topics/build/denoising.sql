-- One row per iteration of denoising.
select
    cast(iteration as integer) as iteration,
    cast(pair_count as bigint) as pair_count,
    cast(quality as double) as quality
from {{ ref('iterations') }}
order by iteration
