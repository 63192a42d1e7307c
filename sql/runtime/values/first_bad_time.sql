{% import 'lib/values.jinja' as values %}
{% import 'lib/time_checks.jinja' as checks %}
{% from 'lib/first_row.jinja' import first_row %}
-- The first row whose value has the fault, if there is one.
{% call first_row(ref(rows), reading) %}
{% if fault == 'order' %}
{{ checks.order_matters(values.text(reading)) }}
{% elif fault == 'unit' %}
abs(try_cast({{ values.text(reading) }} as double)) between 1e9 and 4e9
{% else %}
{{ checks.is_unreadable(reading) }}
{% endif %}
{% endcall %}
