-- One row per pair of tags that share at least `least_count` sets, the smaller number first.
with firsts as (
    select unnest(tags) as a, tags from {{ ref('sets') }} where size > 1
),

pairs as (
    select a, unnest(tags) as b from firsts
)

select a, b, count(*) as set_count
from pairs
where a < b
group by a, b
having count(*) >= {{ least_count }}
