{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
with links as (
    select
        lows.id as low_id,
        lows.id_type as low_type,
        highs.id as high_id,
        highs.id_type as high_type,
        lows.id < highs.id or (lows.id = highs.id and lows.id_type < highs.id_type) as in_order,
        {% if settings.score %}links.score,{% endif +%}
        {% if settings.time %}links.event_time,{% endif +%}
        lows.group_id
    from {{ ref('_links') }} as links
    {{ overrides.without_excluded_ends(ref) }}
    inner join {{ ref('_members') }} as lows on links.low = lows.node
    inner join {{ ref('_members') }} as highs on links.high = highs.node and lows.group_id = highs.group_id
    where {{ clusters.ties('links', settings) }}
)

select
    case when in_order then low_id else high_id end as id_a,
    case when in_order then low_type else high_type end as type_a,
    case when in_order then high_id else low_id end as id_b,
    case when in_order then high_type else low_type end as type_b,
    group_id as cluster_id
    {%- if settings.score %},
    max(score) as score
    {%- endif %}
    {%- if settings.time %},
    min(event_time) as first_time
    {%- endif +%}
from links
group by 1, 2, 3, 4, 5
