-- One row: what the scale is chosen and checked by.
select
    count(*) - count(weight) as blanks,
    coalesce(max(weight), 0) as largest,
    coalesce(sum(weight), 0) as total,
    count(case when weight < {{ exact_below }} and weight <> floor(weight) then 1 end) as fractions
from {{ ref('mentions') }}
where one <> other
