{% import 'lib/rings.jinja' as rings %}
-- One row per stored use of a touched key, unless the key is sure to stay excluded.
{% for type in state.types %}
{% if not loop.first %}union all{% endif +%}
select {{ type.name }} as key_type, *
from ({{ rings.uses(ref('_members'), type, true) }})
where value in (
    select value
    from {{ ref('touched_keys') }}
    where key_type = {{ type.name }} and (old_reason is null or (old_reason = 'max_links' and lost > 0))
)
{% endfor %}
