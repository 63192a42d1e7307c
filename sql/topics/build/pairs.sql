-- One row per pair that denoising kept.
select
    of_a.tag as tag_a,
    of_b.tag as tag_b,
    scored.set_count,
    scored.npmi
from {{ ref('scored') }} as scored
inner join {{ ref('tag_counts') }} as of_a on scored.a = of_a.tag_no
inner join {{ ref('tag_counts') }} as of_b on scored.b = of_b.tag_no
order by scored.a, scored.b
