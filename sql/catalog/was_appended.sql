{% import 'lib/catalog.jinja' as catalog %}
-- One row per file that has been appended to a table since a load last made it.
select file from ({{ catalog.current_loads(table) }}) where appended order by load_id
