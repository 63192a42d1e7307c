-- One row: what the records hold, and lack.
select
    count(*) as records,
    count(*) filter (where {% include 'lib/rings_is_unnamed.jinja' %}) as unnamed,
    count(*) - count(distinct node) as surplus,
    count(*) - count(event_time) as untimed,
    max(event_time) as newest,
    {% if cutoff %}
    count(*) filter (where event_time > cast({{ cutoff }} as timestamp)) as later
    {% else %}
    0 as later
    {% endif %}
from {{ ref(rows) }}
