{% import 'lib/explorer.jinja' as server %}
-- The rings to halt, then those to review.
select *, count(*) over (partition by decision) as alike
from {{ ref('rings') }}
where decision <> 'allow'
order by decision, size desc, ring_id
{{ server.paged(page, page_rows) }}
