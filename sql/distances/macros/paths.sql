{% import 'lib/distances_pairs.jinja' as pair with context %}
{% import 'lib/distances_paths.jinja' as paths with context %}
-- One row per band of lengths in hops (1, 2-3, 4-7, ...) that is known to have a path from a to b. The
-- count is exact up to 3 hops. Beyond, it has all paths of 4 hops, and some as long as a shortest route.
create or replace macro {{ ref('paths') }}(a, b) as table
with recursive {{ pair.of_arguments('a', 'b', into='pairs') }},

{{ paths.short_paths('pairs', into='short') }},

{{ paths.shared_nodes('pairs', into='shared') }},

{{ paths.shortest_paths('pairs', 'shared', into='shortest') }},

counts as (
    select unnest([1, 2, 3, 4]) as hops, unnest([hops_1, hops_2, hops_3, hops_4]) as path_count, 0 as shared_nodes
    from short
    union all
    select hops, path_count, 0 from shortest where hops > 4
    union all
    select hops, 0, 1 from shared
)

select
    cast(2 ** floor(log2(counts.hops)) as bigint) as min_length,
    2 * min_length - 1 as max_length,
    cast(sum(counts.path_count) as bigint) as path_count,
    min_length < 4 as is_exact,
    cast(sum(counts.shared_nodes) as bigint) as shared_nodes
from counts
group by min_length
having sum(counts.path_count) > 0
order by min_length asc nulls last
