-- The overlaps of the broken clusters, and one for each whole cluster, which has only one heir.
select old_id, label, held_since, size from {{ ref('overlaps') }}
union all
select group_id, label, null, size from {{ ref('whole_clusters') }}
