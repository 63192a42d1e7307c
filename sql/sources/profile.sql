{% from 'lib/column_types.jinja' import prints_back %}
-- One row: for each column, the bits of what its values are (1 text, 2 padded text, then a bit for
-- each candidate type), and what else a load must know.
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
