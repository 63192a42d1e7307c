-- One row per ID to be grouped: those without a cluster that some row still holds.
select *
from {{ ref('unplaced_ids') }}
where node in (select unnest([low, high]) from {{ ref('links_to_group') }})
