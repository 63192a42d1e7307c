{% import 'lib/explorer.jinja' as server %}
-- The values that were excluded, those that would have linked the most first.
from {{ ref('excluded') }}
order by link_count desc, id_type, id, reason
{{ server.paged(page, page_rows) }}
