-- The rows, with a column for each type that a column holds. A row of examples comes first, from
-- which the driver learns those types even where the first batch has only NULL.
{% set examples = {'integer': '0', 'real': '0.5', 'text': "''", 'blob': "x'00'"} %}
select
    {% for types in held %}
    {% set position = loop.index0 %}
    {% for type in types %}
    {% if position or not loop.first %},{% endif %}
    {{ examples[type] | safe }} as c{{ position }}_{{ type | safe }}
    {% endfor %}
    {% endfor %}
union all
select
    {% for types in held %}
    {% set position = loop.index0 %}
    {% for type in types %}
    {% if position or not loop.first %},{% endif %}
    {% if types | length == 1 %}
    c{{ position }}
    {% else %}
    case when typeof(c{{ position }}) = {{ type }} then c{{ position }} end
    {% endif %}
    {% endfor %}
    {% endfor %}
from ({{ rows }})
