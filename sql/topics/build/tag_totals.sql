-- One row per tag, the most popular first, without its text.
select tag_no, set_count, paired_sets, partners
from {{ ref('tag_counts') }}
order by place
