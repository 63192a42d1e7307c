{% import 'lib/rings_measures.jinja' as measures %}
-- One row per record, and whether a label or a verdict calls it fraud today.
select
    id,
    event_time,
    {% if settings.label %}known_at, is_fraud or {% endif %}id in {{ measures.judged_fraud(ref) }} as is_fraud
from {{ ref('_members') }}
