{% import 'lib/clusters.jinja' as clusters %}
-- One row per link that counts: it ties two IDs, scores enough, and has no excluded end.
select links.*
from {{ ref('links_to_group') }} as links
{% if any_excluded %}
anti join {{ ref('_excluded') }} as lows on links.low = lows.node
anti join {{ ref('_excluded') }} as highs on links.high = highs.node
{% endif %}
where {{ clusters.ties('links', settings) }}
