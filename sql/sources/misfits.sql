{% from 'lib/column_types.jinja' import fits %}
-- One row: for each column, a new value that the stored type can't hold, or NULL.
select
    {% for name, (given, wanted) in columns.items() %}
    min(cast({{ name | ident }} as varchar))
        filter (where ({{ fits(name | ident, given, wanted, text) }}) is not true),
    {% endfor %}
from ({{ rows }})
