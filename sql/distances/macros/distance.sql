{% import 'lib/distances_pairs.jinja' as pair with context %}
{% import 'lib/distances_measure.jinja' as measure with context %}
-- One row: the length of a shortest route from a to b.
create or replace macro {{ ref('distance') }}(a, b) as table
with {{ pair.of_arguments('a', 'b', into='pairs') }},

{{ measure.through_hubs('pairs', into='sums') }},

{{ measure.answers('pairs', 'sums', into='measured') }}

select distance, lower_bound, is_exact, shared_nodes from measured
