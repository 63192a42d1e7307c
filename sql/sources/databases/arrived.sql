-- The source's rows under their own names, from the batches that arrive.
select
    {% for name, value in columns %}
    {{ value }} as {{ name | ident }},
    {% endfor %}
from {{ batches | ident }}
