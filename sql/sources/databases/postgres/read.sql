-- The rows, in types that the driver carries exactly. concat() gives a value as psql prints it,
-- which a cast to text does not: that adds /32 to an inet.
select
    {% for column in columns %}
    {% set value %}c{{ loop.index0 }}{% endset %}
    {% if column.travels_as == 'text' %}
    case
        when num_nulls({{ value }}) = 0
            then cast(concat({{ value }}) as text{% if column.is_array %}[]{% endif %})
    end as {{ value }}
    {% elif column.travels_as == 'moment' and not column.is_array %}
    {# The driver's count of microseconds overflows soon after this year. #}
    {% set is_finite %}{{ value }} > '-infinity' and {{ value }} < '290000-01-01'{% endset %}
    case when {{ is_finite }} then {{ value }} end as {{ value }},
    case when not ({{ is_finite }}) then cast({{ value }} as text) end as {{ value }}_text
    {% else %}
    {{ value }}
    {% endif %}
    {% if not loop.last %},{% endif %}
    {% endfor %}

from ({{ rows }}) as source
