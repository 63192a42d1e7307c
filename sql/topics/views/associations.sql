{% import 'lib/topics.jinja' as topics %}
-- One row per order of each pair of tags that shares enough sets.
with both_orders as (
    select
        unnest([tag_a, tag_b]) as tag,
        unnest([tag_b, tag_a]) as other_tag,
        unnest([sets_of_a, sets_of_b]) as own_sets,
        set_count,
        {{ topics.lift('set_count', 'sets_of_a', 'sets_of_b', state) }} as lift
    from {{ ref('_pair_counts') }}
)

select
    tag,
    other_tag,
    set_count,
    cast(set_count as double) / {{ state.sets }} as support,
    cast(set_count as double) / own_sets as confidence,
    lift
from both_orders
