-- One row per tag, numbered from 0 in order, so that a tie broken by number is broken by tag.
select
    tag,
    cast(row_number() over (order by tag) - 1 as integer) as tag_no
from {{ ref('uses') }}
where tag is not null
group by tag
