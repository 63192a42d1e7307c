{% import 'lib/catalog.jinja' as catalog %}
-- A row if a load created a table of this name.
select 1 from covey.loads where {{ catalog.is_about(table) }} and not appended limit 1
