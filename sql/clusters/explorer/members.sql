{% import 'lib/explorer.jinja' as server %}
-- The members of an ID's cluster.
from {{ ref('cluster_of') }}({{ id }}, id_type := {{ type }})
{{ server.paged(page, page_rows) }}
