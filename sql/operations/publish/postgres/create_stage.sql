-- Where a result's rows arrive, in the types that they travel in.
create temporary table {{ table.name | ident }} (
    {% for column in table.columns %}
    {{ column.name | ident }} {{ ('text' if column.travels_as_text else column.type) | safe }}{% if not loop.last %},{% endif +%}
    {% endfor %}
) on commit drop
