{% import 'lib/overrides.jinja' as overrides %}
-- One row per reason why overrides have no effect: how many those are, and the first of them.
with idle as (
    select override_id, 'absent' as reason from {{ ref('_overrides') }} where low is null
    union all
    select override_id, 'united' from {{ ref('_overrides') }} where action = 'split' and low = high
    union all
    select override_id, 'united' from {{ overrides.split_clusters(ref) }} as splits where one = other
)

select reason, count(*) as overrides, min(override_id) as first_id
from idle
group by reason
order by reason
