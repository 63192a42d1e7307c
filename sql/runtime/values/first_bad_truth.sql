{% import 'lib/values.jinja' as values %}
{% from 'lib/first_row.jinja' import first_row %}
-- The first row whose value is neither blank nor a truth value.
{% call first_row(ref(rows), reading) %}
{{ values.truth(reading) }} is null and not {{ values.is_blank(reading) }}
{% endcall %}
