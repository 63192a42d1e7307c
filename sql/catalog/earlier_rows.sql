{% import 'lib/catalog.jinja' as catalog %}
-- A table's rows but the last few, in the columns and types that it had before those were added.
with placed as not materialized ({{ catalog.placed(table, columns) }})

select
    {% for name, type in types.items() %}
    try_cast({{ name | ident }} as {{ type | safe }}) as {{ name | ident }},
    {% endfor %}
from placed
where _covey_place <= (select max(_covey_place) - {{ count }} from placed)
