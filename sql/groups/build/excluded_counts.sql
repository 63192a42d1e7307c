-- One row per reason for excluding values: how many there are, and the one with the most links.
with ranked as (
    select
        reason,
        id,
        count(*) over (partition by reason) as ids,
        sum(link_count) over (partition by reason) as links,
        row_number() over (partition by reason order by link_count desc, id) as place
    from {{ ref(rows) }}
)

select reason, ids, links, id as example
from ranked
where place = 1
order by reason
