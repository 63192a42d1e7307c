{% import 'lib/density_groups.jinja' as groups with context %}
-- One row per node outside the cores that has a better group than its own: the one to which its given
-- weight is furthest above chance.
{% set outside_cores %}semi join (select node from {{ ref('grouped') }} where not is_core) as free on arcs.node = free.node{% endset %}
with ties as (
    {{ groups.ties(ref('given_pairs'), outside_cores) }}
),

scored as (
    select
        ties.node,
        ties.core,
        own.core as own_core,
        -- A node is no part of the volume of its own group, and stays there in a tie.
        ties.weight / degrees.volume - volumes.volume / volumes.whole
        + case when ties.core = own.core then degrees.volume / volumes.whole + 1e-8 else 0 end as surplus
    from ties
    inner join {{ ref('volumes') }} as volumes on ties.core = volumes.core
    inner join {{ ref('degrees') }} as degrees on ties.node = degrees.node
    inner join {{ ref('grouped') }} as own on ties.node = own.node
),

best as (
    select node, own_core, {{ groups.best('core', 'surplus') }} as core from scored group by node, own_core
)

select node, core from best where core <> own_core
