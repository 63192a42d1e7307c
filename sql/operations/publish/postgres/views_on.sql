-- One row per view or materialized view that reads a table.
select distinct cast(cast(rules.ev_class as regclass) as text)
from pg_depend as uses
inner join pg_rewrite as rules on uses.classid = cast('pg_rewrite' as regclass) and uses.objid = rules.oid
where
    uses.refclassid = cast('pg_class' as regclass)
    and uses.refobjid = to_regclass(format('%I.%I', {{ schema }}, {{ name }}))
order by 1
