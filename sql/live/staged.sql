-- One row per row of a JSON array, in the table's own types. Each is an array of texts, or of lists.
select
    {% for name, type in types.items() %}
    {% set text %}cells[{{ loop.index }}]{% endset %}
    {% set depth = type.rpartition(')')[2].count('[') %}
    cast(
        {%- if depth %}cast(cast({{ text }} as json) as varchar{{ ('[]' * depth) | safe }})
        {%- elif type.startswith(('STRUCT', 'MAP')) %}cast({{ text }} as json)
        {%- else %}{{ text }}{% endif %} as {{ type | safe }}) as {{ name | ident }},
    {% endfor %}
    {% if with_places %}row_number() over () as _covey_place{% endif +%}
from (select unnest(from_json({{ given }}, '[["varchar"]]')) as cells)
