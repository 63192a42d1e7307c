{% import 'lib/distances_parts.jinja' as parts with context %}
{% import 'lib/distances_route.jinja' as route with context %}
-- One row per node on the route whose length `distance` gives, from a at step 0 to b.
create or replace macro {{ ref('route') }}(a, b) as table
with recursive {{ parts.one_pair() }},

{{ route.stops('pairs') }}

select stops.step, ids.id
from stops
inner join {{ ref('_ids') }} as ids on stops.node = ids.node
order by stops.step asc nulls last
