-- One row per merge, split or deletion so far.
select * from {{ ref('history') }}
union all
select * from {{ ref('events') }}
