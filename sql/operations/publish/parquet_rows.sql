-- One row per row of a result, with text for the values that Parquet can't hold exactly.
select
    {% for column in result.columns %}
    {% set name = column.name | ident %}
    {% if column.name in as_text %}cast({{ name }} as varchar){% else %}{{ name }}{% endif +%}
        as {{ renamed.get(column.name, column.name) | ident }}{% if not loop.last %},{% endif +%}
    {% endfor %}
from {{ result.relation }}
