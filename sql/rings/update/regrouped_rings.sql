-- One row per touched ring but the whole one.
select group_id from {{ ref('old_groups') }} anti join {{ ref('whole_ring') }} using (group_id)
