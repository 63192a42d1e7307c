{% import 'lib/explorer.jinja' as server %}
-- The largest clusters.
from {{ ref('clusters') }}
order by size desc, cluster_id
{{ server.paged(page, page_rows) }}
