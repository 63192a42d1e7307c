{% import 'lib/values.jinja' as values %}
{% import 'lib/number_checks.jinja' as checks %}
{% from 'lib/first_row.jinja' import first_row %}
-- The first row whose value has the fault.
{% call first_row(ref(rows), reading) %}
{% if fault == 'blank' %}
{{ checks.is_blank(reading) }}
{% elif fault == 'negative' %}
{{ values.number(reading) }} < 0
{% else %}
not {{ checks.is_blank(reading) }} and not {{ checks.is_readable(reading) }}
{% endif %}
{% endcall %}
