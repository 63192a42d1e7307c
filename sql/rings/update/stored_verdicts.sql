-- The shared keys, each with the guards' stored verdict. An update sees only some of a key's
-- records, so the verdict that it would reach from them alone may be wrong.
select keys.type, keys.value, keys.first_node, keys.records, excluded.reason
from {{ ref('shared_keys') }} as keys
left join {{ ref('_excluded') }} as excluded
    on keys.value = excluded.id
    and excluded.id_type = {{ state.types | map(attribute='name') | list }}[keys.type + 1]
