{% import 'lib/catalog.jinja' as catalog %}
-- One row: whether the graph files in a table lead one way. NULL unless they all say the same.
select case when bool_or(directed) = bool_and(directed) then bool_or(directed) end
from ({{ catalog.current_loads(table) }})
