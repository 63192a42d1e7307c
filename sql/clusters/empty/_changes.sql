-- No rows: the changes of a model that has only just been built.
select
    cast(null as bigint) as run_id,
    cast(null as bigint) as group_id,
    cast(null as varchar) as event,
    cast(null as bigint) as size_before,
    cast(null as bigint) as size_after
where false
