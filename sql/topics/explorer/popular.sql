-- The most used tags.
from {{ ref('tags') }} order by set_count desc, tag limit 10
