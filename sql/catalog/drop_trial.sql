{% import 'lib/catalog.jinja' as catalog %}
drop table {{ table[0] | ident }}.{{ table[1] | ident }};
delete from covey.rejects where {{ catalog.is_about(table) }}
