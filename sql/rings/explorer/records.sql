{% import 'lib/rings_measures.jinja' as measures %}
-- One row per record of a ring, and whether it is known to be fraud.
select
    id,
    event_time,
    {% if settings.label %}
    coalesce(is_fraud, false) and coalesce(known_at <= (select as_of from {{ ref('_clock') }}), true) or
    {% endif %}
    id in {{ measures.judged_fraud(ref) }} as is_fraud
from {{ ref('_members') }}
where group_id = {{ group }}
