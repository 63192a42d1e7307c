-- One row: how many records each rule fires on at arrival, and how many of those were fraud. The
-- last pair of columns is for all the rules together.
with judged as (
    select
        record_id,
        {% for rule in rules %}
        coalesce({{ rule.sql | safe }}, false) as _fires_{{ loop.index }},
        {% endfor %}
        {% for _ in rules %}_fires_{{ loop.index }}{% if not loop.last %} or {% endif %}{% endfor %} as _fires_{{ rules | length + 1 }}
    from {{ ref('replayed') }}
)

select
    {% for number in range(1, rules | length + 2) %}
    count(*) filter (where _fires_{{ number }}) as fired_{{ number }},
    count(*) filter (where _fires_{{ number }} and truth.is_fraud) as right_{{ number }},
    {% endfor %}
    count(*) as records,
    count(*) filter (where truth.is_fraud) as frauds
from judged
inner join {{ ref('truth') }} as truth on judged.record_id = truth.id
