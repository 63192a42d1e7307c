-- One row per ID that a server has given or ended since the last run. Either it has merged into
-- another, or it goes to the new group that holds the member whom the server named last.
with ranked as (
    select *, row_number() over (partition by group_id order by place desc) as recency
    from {{ ref('unfolded') }} as unfolded
)

select given.group_id, given.merged_into, members.label
from ranked as given
left join {{ ref('traced_members') }} as members
    on given.id = cast(members.id as varchar){% if typed %} and given.id_type = members.id_type{% endif +%}
where given.recency = 1
