-- One row: how many of the columns' values are no BIGINT.
select count(*) as others
from {{ ref(rows) }}
where false
{% for name in names | map('ident') %}
    or ({{ name }} = {{ name }} + 1 and cast({{ name }} as varchar) <> 'nan')
    or {{ name }} <> floor({{ name }})
    or (abs({{ name }}) >= 9e18 and cast({{ name }} as varchar) <> 'nan')
{% endfor %}
