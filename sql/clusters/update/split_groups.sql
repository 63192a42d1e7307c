{% import 'lib/overrides.jinja' as overrides %}
-- As old_groups.sql, for a model with overrides. Which links a split refuses depends on all the
-- links around it. So once the change reaches an ID of a split, every touched cluster is broken, and
-- so is each cluster that a split parts from a broken one.
with recursive splits as materialized (
    select unnest([one, other]) as here, unnest([other, one]) as there
    from {{ overrides.split_clusters(ref) }}
),

split_ends as (
    select unnest([low, high]) as node from {{ overrides.in_force('split', ref) }}
),

reach as (
    select
        exists (from {{ ref('changed_nodes') }} semi join split_ends using (node))
        or exists (
            from {{ ref('_members') }}
            semi join split_ends using (node)
            semi join {{ ref('old_groups') }} using (group_id)
        ) as is_split_reached
),

touched (group_id) as (
    select group_id from {{ ref('old_groups') }}
    union
    select splits.there from touched inner join splits on touched.group_id = splits.here
)

select clusters.*, reach.is_split_reached or old.is_broken as is_broken
from {{ ref('_groups') }} as clusters
semi join touched using (group_id)
left join {{ ref('old_groups') }} as old using (group_id)
cross join reach
