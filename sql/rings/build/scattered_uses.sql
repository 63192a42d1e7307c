{% import 'lib/rings.jinja' as rings %}
-- One row per record on a shared key whose records may lie in different rings: one that has a
-- duration, or that is excluded.
{% for type in state.types %}
{% if not loop.first %}union all{% endif +%}
select keys.type, keys.value, keys.reason, uses.node, uses.event_time
from ({{ rings.uses(ref('records'), type) }}) as uses
inner join {{ ref('shared_keys') }} as keys on uses.value = keys.value
where keys.type = {{ loop.index0 }}{% if type.duration is none %} and keys.reason is not null{% endif +%}
{% endfor %}
