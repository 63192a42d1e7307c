{% import 'lib/catalog.jinja' as catalog %}
delete from covey.{{ about | ident }} where {{ catalog.is_about(table) }}
