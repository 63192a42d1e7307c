{% import 'lib/ids.jinja' as ids %}
{% import 'lib/rings_answers.jinja' as answers %}
select
    try_cast(record_id as {{ ids.type(state.integer_ids) }}) as record_id,
    decided_at,
    ring_id,
    ring.root_id,
    ring.size,
    ring.first_time,
    ring.last_time,
    {% for name in state.types | map(attribute='count') | list + state.get('totals', []) | map(attribute='name') | list %}
    ring.{{ name | ident }},
    {% endfor %}
    ring.decision,
    ring.rule
from (
    select *, from_json(answer, {{ answers.structure(state) }}) as ring
    from covey.answers
    where model = {{ model }} and id_column is not distinct from {{ settings.id }}
)
