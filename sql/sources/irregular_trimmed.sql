{# DuckDB takes a quote for an opening one only after at most one space. #}
{{ irregular }}
or list_bool_or([{% for i in range(width) %}starts_with(c{{ i }}, '"'), {% endfor %}])
