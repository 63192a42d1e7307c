-- One row per pair of tags that shares enough sets, before denoising, with the sets of each tag.
select
    of_a.tag as tag_a,
    of_b.tag as tag_b,
    pairs.set_count,
    of_a.set_count as sets_of_a,
    of_b.set_count as sets_of_b
from {{ ref('pair_counts') }} as pairs
inner join {{ ref('tag_counts') }} as of_a on pairs.a = of_a.tag_no
inner join {{ ref('tag_counts') }} as of_b on pairs.b = of_b.tag_no
where pairs.set_count >= {{ state.min_count }}
order by pairs.a, pairs.b
