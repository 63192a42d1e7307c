{% import 'lib/rings_live.jinja' as receiving %}
-- One row per staged record, with its ring.
with named as ({{ receiving.named(staged, rows_before, types, settings, state) }}),

placed as materialized (
    select node, group_id from {{ ref('_members') }} where node in (select node from named)
)

select named.place, named.member_id as record_id, rings.*
from named
left join placed on named.node = placed.node
left join (
    select * from {{ ref('rings') }} where ring_id in (select group_id from placed)
) as rings on placed.group_id = rings.ring_id
order by named.place
