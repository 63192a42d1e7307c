{% import 'lib/catalog.jinja' as catalog %}
delete from covey.tables where {{ catalog.is_about(table) }}
