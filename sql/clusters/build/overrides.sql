-- One row per override, with its IDs as the model spells them. `low` and `high` are their nodes, or
-- NULL while either ID is not in the source. The override then waits for it to come back.
with ranked as (
    select *, row_number() over (partition by override_id, side order by choice) as place
    from {{ ref('present_ends') }}
)

select
    given.override_id,
    given.action,
    coalesce(a.id, given.id_a) as id_a,
    given.type_a,
    coalesce(b.id, given.id_b) as id_b,
    given.type_b,
    given.note,
    given.made_at,
    case when a.node is not null and b.node is not null then least(a.node, b.node) end as low,
    case when a.node is not null and b.node is not null then greatest(a.node, b.node) end as high
from {{ ref('given_overrides') }} as given
left join ranked as a on given.override_id = a.override_id and a.side = 'a' and a.place = 1
left join ranked as b on given.override_id = b.override_id and b.side = 'b' and b.place = 1
