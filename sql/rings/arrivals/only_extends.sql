-- One row: whether the update only added records that come after all the others, and not before the
-- time that the stored rings were as of. Those rings are then all that the new records can have met.
with first_added as (
    select event_time, id from {{ ref('added') }} order by event_time asc nulls first, id limit 1
)

select
    not exists (from {{ ref('removed') }})
    and coalesce((select event_time from first_added) >= cast({{ as_of }} as timestamp), false)
    and not exists (
        from {{ ref('_members') }} as members
        anti join {{ ref('added') }} using (node)
        where members.event_time is null or (
            members.event_time >= (select event_time from first_added)
            and (members.event_time, members.id) > (select (event_time, id) from first_added)
        )
    ) as is_true
