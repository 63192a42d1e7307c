{% import 'lib/distances_parts.jinja' as parts with context %}
{% import 'lib/distances_measure.jinja' as measure with context %}
-- One row: the length of a shortest route from a to b.
create or replace macro {{ ref('distance') }}(a, b) as table
with {{ parts.one_pair() }},

{{ measure.met() }},

{{ measure.measured() }}

select distance, lower_bound, is_exact, shared_nodes from measured
