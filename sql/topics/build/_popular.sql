-- One row per tag, the most popular first, with its score where no input tag links to it.
select place, tag, round(ln(set_count / {{ state.sets | float }}), 6) as score
from {{ ref('tag_counts') }}
order by place
