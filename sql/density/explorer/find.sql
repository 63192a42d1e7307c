-- A node's deepest community.
from {{ ref('nodes') }} where id = {{ as_id(id) }}
