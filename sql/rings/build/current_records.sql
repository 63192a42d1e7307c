-- The records up to the as-of time. One without a time stays.
select *
from {{ ref('source_records') }}
{% if cutoff %}
where event_time is null or event_time <= cast({{ cutoff }} as timestamp)
{% endif %}
