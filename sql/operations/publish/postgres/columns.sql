-- One row per column of a table, with its type.
select cast(attname as text), format_type(atttypid, atttypmod)
from pg_attribute
where
    attrelid = to_regclass(format('%I.%I', {{ schema }}, {{ name }}))
    and attnum > 0
    and not attisdropped
order by attnum
