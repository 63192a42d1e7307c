{% import 'lib/ids.jinja' as ids %}
-- One row per node and label that one of its neighbours has. Labels are numbered.
with given as (
    select
        {{ ids.column(node_columns | first, node_columns, state.integer_ids) }} as id,
        {{ ids.column(state.node_label, node_columns, false) }} as label
    from {{ ref('node_source') }}
),

labels as (
    select
        numbered.node,
        cast(dense_rank() over (order by given.label) as integer) as label
    from given
    inner join {{ ref('_ids') }} as numbered on given.id = numbered.id
    where given.label is not null
)

select distinct
    neighbours.node,
    labels.label
from {{ ref('_neighbours') }} as neighbours
inner join labels on neighbours.neighbour = labels.node
order by neighbours.node, labels.label
