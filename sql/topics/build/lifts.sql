{% import 'lib/topics.jinja' as topics %}
-- One row per pair of tags that shares enough sets, with its lift.
select
    pairs.a,
    pairs.b,
    pairs.set_count,
    {{ topics.lift('pairs.set_count', 'of_a.set_count', 'of_b.set_count', state) }} as lift
from {{ ref('pair_counts') }} as pairs
inner join {{ ref('tag_counts') }} as of_a on pairs.a = of_a.tag_no
inner join {{ ref('tag_counts') }} as of_b on pairs.b = of_b.tag_no
where pairs.set_count >= {{ state.min_count }}
