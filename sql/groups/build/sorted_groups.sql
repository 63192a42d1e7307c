-- One row per group of a first build, in the given order where the engine keeps one.
select *
from {{ ref('new_groups') }}
{% if engine == 'duckdb' %}order by {{ order | map('ident') | join(', ') }}{% endif %}
