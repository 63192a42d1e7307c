{% if id is none %}
-- A ring by its number, or the one that it was merged into, with its root.
select root_id as id, *
from {{ ref('rings') }}
where ring_id = (from {{ ref('current_id') }}({{ group }}) order by all limit 1)
{% else %}
-- A record's ring.
select records.id, rings.*
from {{ ref('_members') }} as records
inner join {{ ref('rings') }} as rings on records.group_id = rings.ring_id
where records.id = {{ as_id(id) }}
{% endif %}
