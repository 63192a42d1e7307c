-- The overlaps of the regrouped rings, and one for the whole ring, which has only one heir.
select old_id, label, held_since, size from {{ ref('overlaps') }}
union all
select group_id, label, null, size from {{ ref('whole_ring') }}
