{% import 'values.sql' as values %}
{% import 'values/patterns.sql' as patterns %}
{# Whether a value that is not blank is a finite number in the reading's notation. #}
{% macro is_readable(reading) -%}
coalesce(
    {% if reading.notation != 'typed' %}
    {{ values.matches(values.text(reading), patterns.numbers[reading.notation]) }} and
    {% endif %}
    abs({{ values.number(reading) }}) <= 1.7976931348623157e308,
    false
)
{%- endmacro %}

{% macro is_blank(reading) -%}
{% if reading.notation == 'typed' %}{{ values.number(reading) }} is null{% else %}{{ values.is_blank(reading) }}{% endif %}
{%- endmacro %}
