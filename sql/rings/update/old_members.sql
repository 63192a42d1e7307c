-- One row per record of the rings that are to be grouped again.
select *
from {{ ref('_members') }}
where group_id in (select group_id from {{ ref('regrouped_rings') }})
