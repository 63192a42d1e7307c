-- One row: the first request that could change an earlier one's answer, or be changed by it.
with {% include 'lib/' ~ kind ~ '_conflict_keys.jinja' %},

clashes as (
    select min(request, 2)[2] as request
    from (select distinct request, thing from conflict_keys)
    group by thing
    {% if kind == 'rings' and settings.expire and not settings.as_of %}

    union all

    {% include 'lib/rings_expiries.jinja' %}
    {% endif %}
)

select min(request) as request
from clashes
