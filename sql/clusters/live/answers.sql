{% import 'lib/clusters_live.jinja' as receiving %}
-- One row per staged row, with the cluster of each of its IDs, and of the first that has one.
with named as ({{ receiving.named(staged, types, settings, state) }}),

placed as materialized (
    select node, group_id from {{ ref('_members') }} where node in (select node from named)
),

taken as (
    select
        named.place,
        arg_min(placed.group_id, named.side) as group_id,
        list(
            {'id': named.member_id, 'id_type': named.id_type, 'cluster_id': placed.group_id}
            order by named.side
        ) as ids
    from named
    left join placed on named.node = placed.node
    group by named.place
)

select staged._covey_place as place, clusters.*, coalesce(taken.ids, []) as ids
from {{ staged }} as staged
left join taken on staged._covey_place = taken.place
left join (
    select * from {{ ref('clusters') }} where cluster_id in (select group_id from placed)
) as clusters on taken.group_id = clusters.cluster_id
order by 1
