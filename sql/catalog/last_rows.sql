{% import 'lib/catalog.jinja' as catalog %}
-- The rows that were added to a table last.
with placed as not materialized ({{ catalog.placed(table, columns) }})

select * exclude (_covey_place)
from placed
where _covey_place > (select max(_covey_place) - {{ count }} from placed)
