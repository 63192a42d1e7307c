{% import 'lib/distances_pairs.jinja' as pair with context %}
{% import 'lib/distances_sketches.jinja' as sketch with context %}
{% import 'lib/distances_route.jinja' as route with context %}
{% set references = 2 %}
-- One row per band of lengths in hops (1, 2-3, 4-7, ...): an estimate of the paths from a to b.
create or replace macro {{ ref('paths') }}(a, b) as table
with recursive {{ pair.of_arguments('a', 'b', into='pairs') }},

{% for end, neighbours in [('source', ref('_neighbours')), ('target', sketch.inward('_neighbours'))] %}
{% set end = end | safe %}
near_{{ end }} as materialized (
    select near.neighbour, near.hops, near.visits
    from {{ neighbours }} as near
    inner join pairs on near.node = pairs.{{ end }}
),

-- The most visited neighbours at 1, 2, 4, ... hops lend their own neighbourhoods.
{{ end }}_references as materialized (
    select neighbour, hops
    from near_{{ end }}
    where bit_count(hops) = 1
    qualify row_number() over (partition by hops order by visits desc nulls last, neighbour asc nulls last) <= {{ references }}
),

around_{{ end }} as (
    select neighbour, min(hops) as hops
    from (
        select neighbour, hops from near_{{ end }}
        union all
        select further.neighbour, reference.hops + further.hops
        from {{ end }}_references as reference
        inner join {{ neighbours }} as further on reference.neighbour = further.node
    )
    group by neighbour
),

{% endfor %}
-- Each shared node stands for a path, and so does an edge between the two.
shared as materialized (
    select one.hops + other.hops as hops
    from around_source as one
    inner join around_target as other on one.neighbour = other.neighbour
    cross join pairs
    where pairs.source != pairs.target and one.neighbour not in (pairs.source, pairs.target)
    union all
    select 1
    from {{ ref('_edges') }} as edges
    inner join pairs
    {% if settings.directed %}
        on edges.source = pairs.source and edges.target = pairs.target
    {% else %}
        on edges.source = least(pairs.source, pairs.target)
        and edges.target = greatest(pairs.source, pairs.target)
    {% endif %}
),

-- Two nodes that share nothing still have their shortest route.
apart as (
    select * from pairs where source != target and not exists (select 1 from shared)
),

{{ route.stops('apart', into='stops') }},

bands as (
    select cast(2 ** floor(log2(hops)) as bigint) as min_length
    from (
        select hops from shared
        union all
        select max(step) from stops having count(*) > 0
    )
)

select
    min_length,
    2 * min_length - 1 as max_length,
    count(*) as path_count
from bands
group by min_length
order by min_length asc nulls last
