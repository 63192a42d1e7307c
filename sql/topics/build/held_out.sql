-- One row per set that the ranking is fitted on: every n-th, in the order of their contents.
-- Sets that tie in that order are equal, so the source's row order can't change the sample.
with numbered as (
    select tags, row_number() over (order by tags) as set_no
    from {{ ref('sets') }}
    where size > 1
)

select tags
from numbered
where set_no % {{ one_in }} = 0
order by set_no
