-- A record's ring.
select records.record_id as id, rings.*
from {{ ref('records') }} as records
inner join {{ ref('rings') }} as rings using (ring_id)
where records.record_id = {{ as_id(id) }}
