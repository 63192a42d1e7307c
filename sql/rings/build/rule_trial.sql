-- One row: a rule's verdict on a made-up ring, which shows whether it can be evaluated at all.
select ({{ rule | safe }}) as verdict
from (
    select
        cast(1 as bigint) as ring_id,
        cast(1 as {% if state.integer_ids %}bigint{% else %}varchar{% endif %}) as root_id,
        cast(1 as bigint) as size,
        {% for type in state.types %}
        cast(1 as bigint) as {{ type.count | ident }},
        {% endfor %}
        {% for total in state.get('totals', []) %}
        cast(1 as {{ total.type | safe }}) as {{ total.name | ident }},
        {% endfor %}
        timestamp '2000-01-01' as first_time,
        timestamp '2000-01-01' as last_time
) as rings
