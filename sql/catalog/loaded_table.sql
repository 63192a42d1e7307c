{% import 'lib/catalog.jinja' as catalog %}
-- A row if a load made the table: the fingerprints of what loads put in it.
select first_load, all_loads from covey.tables where {{ catalog.is_about(table) }}
