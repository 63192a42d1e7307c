-- One node.
from {{ ref('nodes') }} where id = {{ as_id(id) }}
