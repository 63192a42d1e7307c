-- One row: numbers that change with any value of a result, but not with the order of its rows.
select
    count(*) as row_count,
    sum(hash(cast([
        {% for column in result.columns %}
        cast({{ column.name | ident }} as varchar){% if not loop.last %},{% endif +%}
        {% endfor %}
    ] as varchar))) as digest
from {{ result.relation }}
