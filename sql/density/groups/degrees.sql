{% import 'lib/density_groups.jinja' as groups with context %}
-- One row per node with an edge, with its volume: the given weight of its edges.
with arcs as (
    {{ groups.arcs(ref('given_pairs'), 'weight') }}
)

select node, cast(sum(weight) as bigint) as volume from arcs group by node
