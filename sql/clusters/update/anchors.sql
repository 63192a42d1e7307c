-- One row per reached member of a cluster that stays whole. Its `anchor` is the one reached member
-- that stands for the whole cluster in the rounds.
select distinct
    node,
    group_id,
    min(node) over (partition by group_id) as anchor
from {{ ref('reached_members') }}
where group_id in (select group_id from {{ ref('old_groups') }} where not is_broken)
