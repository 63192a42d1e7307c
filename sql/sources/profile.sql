{% from 'lib/column_types.jinja' import prints_back %}
-- One row. `bits` has a number for each column, the OR of a bit for each of its values: 1 for text,
-- 2 for text with spaces around it, and 4, 8, ... for the column's candidate types in order. So a
-- column has its first candidate type if its number is exactly 4.
select
    [
        {% for position, types in candidates.items() %}
        {% set column %}c{{ position }}{% endset %}
        bit_or(
            case
                when {{ column }} is null then 0
                {% for type in types %}
                when {{ prints_back(column, type) }} then {{ 2 ** (loop.index + 1) }}
                {% endfor %}
                {% if irregular %}
                when {{ column }} < '!' or starts_with({{ column }}, chr(160))
                    {% for space in padding %}
                    or ends_with({{ column }}, {{ space }})
                    {% endfor %}
                    then 2
                {% endif %}
                else 1
            end
        ),
        {% endfor %}
    ] as bits,
    bool_or({% for position in candidates %}c{{ position }} is null and {% endfor %}true)
        as has_empty_rows,
    bool_or({{ irregular or false }}) as is_irregular
from ({{ rows }})
