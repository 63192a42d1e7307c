{% import 'lib/topics.jinja' as topics %}
-- One row per pair among the strongest, from its rarer tag, which gives the higher confidence.
with pairs as (
    select
        case when sets_of_a <= sets_of_b then tag_a else tag_b end as tag,
        case when sets_of_a <= sets_of_b then tag_b else tag_a end as other_tag,
        set_count,
        cast(set_count as double) / {{ state.sets }} as support,
        cast(set_count as double) / least(sets_of_a, sets_of_b) as confidence,
        {{ topics.lift('set_count', 'sets_of_a', 'sets_of_b', state) }} as lift
    from {{ ref('_pair_counts') }}
)

select tag, other_tag, support, confidence, lift
from pairs
where lift > 1
order by {{ topics.strength() }} desc, tag, other_tag
limit {{ shown }}
