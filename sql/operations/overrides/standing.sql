-- A model's overrides, with their IDs as its last run spelt them.
select override_id, action, id_a, type_a, id_b, type_b
from {{ kept }}
where override_id in (select override_id from {{ given }})
order by override_id
