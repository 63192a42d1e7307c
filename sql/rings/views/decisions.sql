{% import 'lib/ids.jinja' as ids %}
select
    try_cast(record_id as {{ ids.type(state.integer_ids) }}) as record_id,
    decided_at,
    ring_id,
    try_cast(root_id as {{ ids.type(state.integer_ids) }}) as root_id,
    size,
    first_time,
    last_time,
    {% for type in state.types %}
    cast(figures[{{ type.count }}] as bigint) as {{ type.count | ident }},
    {% endfor %}
    {% for total in state.get('totals', []) %}
    cast(figures[{{ total.name }}] as {{ total.type | safe }}) as {{ total.name | ident }},
    {% endfor %}
    decision,
    rule
from covey.decisions
where model = {{ model }} and id_column is not distinct from {{ settings.id }}
