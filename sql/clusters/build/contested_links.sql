{% import 'lib/clusters.jinja' as clusters %}
{% set id_type = clusters.type_of('ids.id_type', settings) %}
-- One row per link of a component that breaks --unique, numbered in the order in which they
-- are tried. A `mark` has one bit for each unique type, and is 0 for an ID of any other type.
with nodes as (
    select
        ids.node,
        ids.id,
        {{ id_type }} as id_type,
        coalesce(labels.label, ids.node) as component,
        cast(case lower({{ id_type }})
            {% for type in settings.unique %}
            when lower({{ type }}) then {{ 2 ** loop.index0 }}
            {% endfor %}
            else 0
        end as bigint) as mark
    from {{ ref('ids_to_group') }} as ids
    left join {{ ref('components') }} as labels on ids.node = labels.node
),

contested as (
    select distinct component
    from nodes
    where mark <> 0
    group by component, mark
    having count(*) > 1
),

links as (
    select
        pairs.*,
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
    low,
    high,
    low_mark,
    high_mark,
    cast(row_number() over (
        partition by component
        order by
            {% if settings.time %}event_time nulls last,{% endif +%}
            {% if settings.score %}score desc nulls last,{% endif +%}
            least(low_id, high_id),
            greatest(low_id, high_id)
    ) as bigint) as turn
from links
