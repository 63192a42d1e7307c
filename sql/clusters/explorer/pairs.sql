{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
-- One row per link or join among the nodes of `members`.
select links.low, links.high
from {{ ref('_links') }} as links
semi join members as lows on links.low = lows.node
semi join members as highs on links.high = highs.node
{{ overrides.without_excluded_ends(ref) }}
where {{ clusters.ties('links', settings) }}
union
select low, high from {{ overrides.in_force('join', ref) }} where low in (select node from members)
