-- One row per ring that this run grouped, with the place of the first rule that it meets.
select
    group_id,
    root_id,
    size,
    first_time,
    last_time,
    {% for type in state.types %}
    {{ type.count | ident }},
    {% endfor %}
    {% if settings.expire %}next_expiry,{% endif +%}
    case
        {% for rule in state.rules %}
        when ({{ rule.sql | safe }}) then {{ loop.index }}
        {% endfor %}
        when true then 0
    end as fired
from (select *, group_id as ring_id from {{ ref('numbered') }}) as rings
