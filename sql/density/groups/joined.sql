{% import 'lib/density_groups.jinja' as groups with context %}
-- One row per node that has a group, after each node beside a group has joined the one to which it has
-- the most new weight.
{% set without_group %}anti join {{ ref('grouped') }} as own on arcs.node = own.node{% endset %}
with ties as (
    {{ groups.ties(ref('reweighted'), without_group) }}
)

select node, core, is_core from {{ ref('grouped') }}
union all
select ties.node, {{ groups.best('ties.core', 'ties.weight / deepest.volume') }} as core, false as is_core
from ties
inner join {{ ref('deepest') }} as deepest on ties.node = deepest.node
group by ties.node
