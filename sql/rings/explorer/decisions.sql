{% import 'lib/explorer.jinja' as server %}
-- The answers that the server gave for a ring's records, the latest first.
from {{ ref('decisions') }}
where cast(record_id as varchar) in (select cast(id as varchar) from {{ ref('_members') }} where group_id = {{ group }})
order by decided_at desc, record_id desc
{{ server.paged(page, page_rows) }}
