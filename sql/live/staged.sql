-- One row per row that waits, in the table's own types. A column that is left out takes its default.
select *
from (
    values
    {% for row in rows %}
    (
        cast({{ loop.index }} as bigint), {{ origins[loop.index0][0] }}
        {%- for name, type in types.items() -%}
        , cast(
            {%- if name not in row and name in defaults %}({{ defaults[name] | safe }})
            {%- elif type.startswith(('STRUCT', 'MAP')) and not type.endswith(']') %}cast({{ row.get(name) }} as json)
            {%- else %}{{ row.get(name) }}{% endif %} as {{ type | safe }})
        {%- endfor +%}
    ){% if not loop.last %},{% endif +%}
    {% endfor %}
) as given (_covey_place, _covey_request, {{ types | map('ident') | join(', ') }})
