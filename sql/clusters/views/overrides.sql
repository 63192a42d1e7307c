select override_id, action, id_a, type_a, id_b, type_b, note, made_at
from {{ ref('_overrides') }}
