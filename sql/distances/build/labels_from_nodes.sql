-- One row per node and node that links to it, which stands as a label where links have no text.
select target as node, source as label from {{ ref('_edges') }}
{% if not settings.directed %}
union all
select source, target from {{ ref('_edges') }}
{% endif %}
