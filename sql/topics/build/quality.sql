-- One row: how many pairs are left, their quality (the mean NPMI, weighted by sets), and how many of
-- them are noise.
-- The sum is of whole numbers, because one of doubles would depend on the order of the rows.
select
    count(*) as pair_count,
    coalesce(
        cast(sum(set_count * cast(round(npmi * 1e12) as decimal(18, 0))) as double) / 1e12 / sum(set_count), 0
    ) as quality,
    count(*) filter (where npmi <= {{ settings.min_consistency }}) as noise,
    max(npmi) as highest
from {{ ref('scored') }}
