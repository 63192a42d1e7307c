-- The same rows, with a text column for each `key=value` in the name of the file's folder.
select
    *,
    {% for key, value in values.items() %}
    cast({{ value }} as varchar) as {{ key | ident }},
    {% endfor %}
from ({{ rows }})
