-- One row per group of a first build, with its ID: 1, 2, 3, ... in the given order.
{% if engine == 'duckdb' %}
-- A sorted table's rowid is faster than row_number(). Before a commit, it starts far above 0.
select rowid - (select min(rowid) from {{ ref('sorted_groups') }}) + 1 as group_id, *
from {{ ref('sorted_groups') }}
{% else %}
select
    row_number() over (order by {{ order | map('ident') | join(', ') }}) as group_id,
    sorted_groups.*
from {{ ref('sorted_groups') }} as sorted_groups
{% endif %}
