{% import 'lib/catalog.jinja' as catalog %}
-- The rows of one of the catalog's tables that are about a table of the user's.
select * exclude (table_schema, table_name)
from covey.{{ about | ident }}
where {{ catalog.is_about(table) }}
