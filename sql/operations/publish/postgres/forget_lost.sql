-- A table that has been dropped, renamed or moved is no longer Covey's.
delete from {{ manifest }}
where table_id is distinct from to_regclass(format('%I.%I', {{ schema }}, table_name))
