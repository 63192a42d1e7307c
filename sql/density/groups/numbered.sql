-- One row per group, with its ID. New groups are numbered after all that there have been, largest first.
with unnumbered as (
    select labelled.label, count(*) as size, min(labelled.node) as first_node
    from {{ ref('labelled') }} as labelled
    anti join {{ ref('inherited') }} as inherited on labelled.label = inherited.label
    group by labelled.label
)

select label, group_id from {{ ref('inherited') }}
union all
select label, {{ last_id }} + cast(row_number() over (order by size desc, first_node) as bigint) as group_id
from unnumbered
