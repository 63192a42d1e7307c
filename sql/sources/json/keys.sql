-- One row per key, in order of first appearance. NULL stands for a value that is no object.
with key_lists as (
    select
        case when starts_with(json, '{') then json_keys(json) else [null] end as keys,
        min(place) as place
    from (select json, row_number() over () as place from ({{ rows }}))
    group by all
),

keys as (
    select unnest(keys) as key, place, generate_subscripts(keys, 1) as position from key_lists
)

select key from keys group by key order by min([place, position]) limit {{ most }}
