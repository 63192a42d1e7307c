{% import 'lib/rings.jinja' as rings %}
-- One row per use of a key that is shared or excluded. Its `role` is 0 if it may link, 1 if it only
-- counts among the ring's keys, and 2 if it doesn't even count, as for a placeholder.
with uses as (
    {% for type in state.types %}
    {% if not loop.first %}union all{% endif +%}
    select uses.node, keys.number, keys.type, keys.first_node, keys.reason
    from ({{ rings.uses(ref('records'), type) }}) as uses
    inner join {{ ref('keys') }} as keys on uses.value = keys.value
    where keys.type = {{ loop.index0 }}
    {% endfor %}
)

select
    uses.node,
    uses.number,
    uses.type,
    uses.first_node,
    case
        when uses.reason is null{% if settings.max_links is not none %} or early.node is not null{% endif %} then 0
        when uses.reason = 'placeholder' then 2
        else 1
    end as role
from uses
{% if settings.max_links is not none %}
left join {{ ref('early_uses') }} as early on uses.number = early.number and uses.node = early.node
{% endif %}
