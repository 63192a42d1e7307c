{% import 'lib/clusters.jinja' as clusters %}
-- One row per pair of IDs that a row ties, in order. Only --max-links needs them.
select distinct low, high
from {{ ref('_links') }} as links
where {{ settings.max_links is not none }} and {{ clusters.ties('links', settings) }}
order by low, high
