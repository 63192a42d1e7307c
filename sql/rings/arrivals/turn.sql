{% set fields = state.types | map(attribute='field') | list + state.measures | map(attribute='field') | list %}
{% set in_turn %}where batch % {{ turns }} = {{ turn }} group by batch{% endset %}
-- One row per record of this turn's batches: the kernel's answer.
with records as (
    select batch, list({
        'node': node, 'id': id, 'micros': micros{% for field in fields %}, {{ field }}: {{ field | ident }}{% endfor +%}
    }) as listed
    from {{ ref('batched_records') }} {{ in_turn }}
),

uses as (
    select batch, list({'node': node, 'key': number, 'type': type, 'role': role}) as listed
    from {{ ref('batched_uses') }} {{ in_turn }}
),

news as (
    select batch, list({'node': node, 'micros': micros, 'change': change}) as listed
    from {{ ref('batched_news') }} {{ in_turn }}
),

answers as (
    select covey_arrivals(records.listed, uses.listed, news.listed) as listed
    from records
    left join uses on records.batch = uses.batch
    left join news on records.batch = news.batch
),

answered as (
    select unnest(listed) as answer from answers
)

select
    {% for field in ['id', 'micros', 'size', 'known_fraud', 'first_micros', 'last_micros'] + fields %}
    answer.{{ field | ident }}{% if not loop.last %},{% endif +%}
    {% endfor %}
from answered
