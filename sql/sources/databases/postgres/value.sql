{# In DuckDB: one column, from what read.sql sent of it. #}
{% if column.is_array %}
cast(c{{ position }} as {{ column.type | safe }}[])
{% elif column.travels_as == 'moment' %}
coalesce(c{{ position }}, cast(c{{ position }}_text as {{ column.type | safe }}))
{% else %}
cast(c{{ position }} as {{ column.type | safe }})
{% endif %}
