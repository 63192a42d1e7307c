{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
{% set id_type = clusters.type_of('ids.id_type', settings) %}
{% set has_overrides = state.get('overrides') %}
-- One row per link, join and split of a component that breaks --unique or a split, numbered in the
-- order in which they are tried. A `mark` has one bit for each unique type, and is 0 for an ID of any
-- other type. A `role` is 0 for a split, 1 for a join and 2 for a link, as `kernels/unique.py` reads it.
with nodes as (
    select
        ids.node,
        ids.id,
        {{ id_type }} as id_type,
        coalesce(labels.label, ids.node) as component,
        {{ clusters.mark(id_type, settings) }} as mark
    from {{ ref('ids_to_group') }} as ids
    left join {{ ref('components') }} as labels on ids.node = labels.node
),

{% if has_overrides %}
splits as (
    select splits.low, splits.high, lows.component
    from {{ overrides.in_force('split', ref) }} as splits
    inner join nodes as lows on splits.low = lows.node
    inner join nodes as highs on splits.high = highs.node and lows.component = highs.component
),
{% endif %}

contested as (
    select distinct component
    from nodes
    where mark <> 0
    group by component, mark
    having count(*) > 1
    {% if has_overrides %}
    union
    select component from splits
    {% endif %}
),

links as (
    select
        pairs.*,
        {% if has_overrides %}case when pairs.is_join then 1 else 2 end{% else %}2{% endif %} as role,
        lows.component,
        lows.mark as low_mark,
        highs.mark as high_mark,
        {'id': lows.id, 'type': lows.id_type} as low_id,
        {'id': highs.id, 'type': highs.id_type} as high_id
    from {{ ref('pairs') }} as pairs
    inner join nodes as lows on pairs.low = lows.node
    inner join nodes as highs on pairs.high = highs.node
    semi join contested on lows.component = contested.component
)

select
    component,
    role,
    low,
    high,
    low_mark,
    high_mark,
    cast(row_number() over (
        partition by component
        order by
            {% if has_overrides %}role,{% endif +%}
            {% if settings.time %}event_time nulls last,{% endif +%}
            {% if settings.score %}score desc nulls last,{% endif +%}
            least(low_id, high_id),
            greatest(low_id, high_id)
    ) as bigint) as turn
from links
{% if has_overrides %}

union all

select component, 0, low, high, 0, 0, 0 from splits
{% endif %}
