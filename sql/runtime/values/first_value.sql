{% import 'lib/values.jinja' as values %}
-- Any one value that is not blank, if there is one: a hint of what to try first.
select {{ values.text(reading) }} as written
from {{ ref(rows) }}
where not {{ values.is_blank(reading) }}
limit 1
