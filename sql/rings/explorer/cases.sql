{% import 'lib/explorer.jinja' as server %}
{% import 'rings/explorer/queue.jinja' as queue with context %}
-- The queue of cases.
from {{ ref('cases') }}
where {{ queue.is_wanted() }}
order by {{ queue.order() }}
{{ server.paged(page, page_rows) }}
