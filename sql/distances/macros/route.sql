{% import 'lib/distances_pairs.jinja' as pair with context %}
{% import 'lib/distances_route.jinja' as route with context %}
-- One row per node on the route whose length `distance` gives, from a at step 0 to b.
create or replace macro {{ ref('route') }}(a, b) as table
with recursive {{ pair.of_arguments('a', 'b', into='pairs') }},

{{ route.stops('pairs', into='stops') }}

select stops.step, ids.id
from stops
inner join {{ ref('_ids') }} as ids on stops.node = ids.node
order by stops.step asc nulls last
