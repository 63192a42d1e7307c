{% import 'lib/ids.jinja' as ids %}
-- One row per node, numbered from 0 in the order of the IDs.
with mentioned as (
    select source_id as id from {{ ref('given_edges') }}
    union
    select target_id from {{ ref('given_edges') }}
    {% if settings.nodes %}
    union
    select {{ ids.node(node_columns | first, node_columns, state.integer_ids) }}
    from {{ ref('node_source') }}
    {% endif %}
)

select
    cast(row_number() over (order by id) - 1 as integer) as node,
    id
from mentioned
where id is not null
order by node
