{% import 'lib/explorer.jinja' as server %}
-- The records of a record's ring.
select record_id as id, event_time
from {{ ref('ring_of') }}({{ id }})
{{ server.paged(page, page_rows) }}
