{% import 'lib/explorer.jinja' as server %}
-- The largest rings.
from {{ ref('rings') }}
order by size desc, ring_id
{{ server.paged(page, page_rows) }}
