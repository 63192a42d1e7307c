{% import 'lib/density_groups.jinja' as groups with context %}
-- One row per node with an edge, after each connected part of the nodes without a group has joined, as a
-- whole, the group to which it has the most new weight.
with strays as (
    select deepest.node, coalesce(labels.label, deepest.node) as part
    from {{ ref('deepest') }} as deepest
    anti join {{ ref('grouped') }} as own on deepest.node = own.node
    left join {{ ref('labels') }} as labels on deepest.node = labels.node
),

arcs as (
    {{ groups.arcs(ref('reweighted'), 'weight') }}
),

ties as (
    select
        strays.part,
        others.core,
        row_number() over (partition by strays.part order by sum(arcs.weight) desc, others.core) as place
    from arcs
    inner join strays on arcs.node = strays.node
    inner join {{ ref('grouped') }} as others on arcs.other = others.node
    group by strays.part, others.core
)

select node, core, is_core from {{ ref('grouped') }}
union all
select strays.node, ties.core, false as is_core
from strays
inner join ties on strays.part = ties.part and ties.place = 1
