{% import 'lib/ids.jinja' as ids %}
-- One row per ID, numbered from 0 in the IDs' order.
with named as (
    select one as id from {{ ref('given_edges') }}
    union all
    select other as id from {{ ref('given_edges') }}
{% if settings.nodes %}
    union all
    select {{ ids.node(node_columns | first, node_columns, state.integer_ids) }} as id
    from {{ ref('node_source') }}
{% endif %}
)

select
    id,
    cast(row_number() over (order by id) as bigint) - 1 as node
from named
where id is not null
group by id
