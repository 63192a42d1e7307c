{% import 'lib/clusters.jinja' as clusters %}
{% set sides = range(settings.sides | length) %}
-- One row per pair of IDs in each row of the input, as nodes. An ID with no partner pairs with itself.
with nodes as (
    select
        {% for side in sides %}
        id_{{ side }},
        case when id_{{ side }} is not null then {{ clusters.node('id_%d' % side, clusters.row_type(side, settings), settings, state) }} end as node_{{ side }},
        {% endfor %}
        event_time,
        score
    from {{ ref('row_ids') }}
),

links as (
    {% for one in sides %}
    {% for other in sides if other > one or sides | length == 1 %}
    {% if other > 1 %}union all{% endif +%}
    select
        least(node_{{ one }}, node_{{ other }}) as low,
        greatest(node_{{ one }}, node_{{ other }}) as high,
        event_time,
        score,
        null as rank
    from nodes
    -- Asking this of the nodes would hash every ID a second time.
    where id_{{ one }} is not null or id_{{ other }} is not null
    {% endfor %}
    {% endfor %}
    {% if settings.nodes and rows == 'source' %}
    {% set node = clusters.node('id', 'id_type', settings, state) %}
    union all
    select {{ node }}, {{ node }}, null, null, {% if settings.rank %}rank{% else %}null{% endif +%}
    from {{ ref('listed_ids') }}
    where id is not null
    {% endif %}
)

select low, high{% for column in settings.link_details %}, {{ column | ident }}{% endfor +%}
from links
