{% import 'lib/placeholders.jinja' as placeholders %}
-- A few of the IDs that look like placeholders.
select id
from {{ ref(rows) }}
where {{ placeholders.is_placeholder('id' | safe) }}
order by id
limit 3
