-- One row: for each column, whether it holds a value that only text can keep.
{% macro too_many_hours(span) %}abs(extract(hour from {{ span }})) > 2500000{% endmacro %}
select
    {% for position, column in columns.items() %}
    {% set value %}c{{ position }}{% endset %}
    bool_or(
        {% if not column.is_array and column.type == 'INTERVAL' %}
        {{ too_many_hours(value) }}
        {% elif not column.is_array %}
        {{ value }} = 'NaN'
        {% else %}
        case
            when array_ndims({{ value }}) > 1 or array_lower({{ value }}, 1) != 1 then true
            {% if column.type == 'INTERVAL' %}
            else exists (select from unnest({{ value }}) as span where {{ too_many_hours('span' | safe) }})
            {% elif column.travels_as == 'moment' %}
            else '-infinity' = any({{ value }}) or '290000-01-01' <= any({{ value }})
            {% endif %}
        end
        {% endif %}
    ) as c{{ position }}{% if not loop.last %},{% endif %}

    {% endfor %}
from ({{ rows }}) as source
