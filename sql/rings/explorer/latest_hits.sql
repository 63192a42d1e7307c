-- The latest arrivals that meet any of some rules, and whether each is called fraud today.
with hits as (
    from {{ ref('_arrivals') }}
    where {% for rule in rules %}({{ rule.sql | safe }}){% if not loop.last %} or {% endif %}{% endfor +%}
    order by event_time desc nulls last, record_id desc
    limit {{ most }}
)

select
    hits.record_id,
    hits.event_time,
    hits.size,
    {% for name in state.types | map(attribute='count') | list + state.totals | map(attribute='name') | list %}
    hits.{{ name | ident }},
    {% endfor %}
    truth.is_fraud as _is_fraud
from hits
inner join (
{% include 'rings/backtest/truth.sql' %}

) as truth on hits.record_id = truth.id
order by hits.event_time desc nulls last, hits.record_id desc
