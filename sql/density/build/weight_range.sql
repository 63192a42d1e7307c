-- One row: how many weights are blank or fractions, the largest, and their total.
select
    count(*) - count(weight) as blanks,
    coalesce(max(weight), 0) as largest,
    coalesce(sum(weight), 0) as total,
    count(case when weight < {{ exact_below }} and weight <> floor(weight) then 1 end) as fractions
from {{ ref('given_edges') }}
where one <> other
