-- One row per touched key that is excluded, or was.
select id, id_type, reason, link_count
from {{ ref('verdicts') }}
where reason is not null or old_reason is not null
