-- One row per pointer, now reaching twice as far. It is settled once it is known to be at an end.
select node, reference, settled
from {{ ref('pointers') }}
where settled

union all

select
    near.node,
    coalesce(far.reference, near.reference) as reference,
    coalesce(far.settled, true) as settled
from (select * from {{ ref('pointers') }} where not settled) as near
left join {{ ref('pointers') }} as far on near.reference = far.node
