-- One row per set that is not oversized.
select tags, size
from {{ ref('all_sets') }}
where size <= {{ settings.max_set_size }}
