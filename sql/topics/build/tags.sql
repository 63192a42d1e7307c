-- One row per tag.
select tag, set_count
from {{ ref('tag_counts') }}
order by place
