{% import 'lib/rings.jinja' as rings %}
-- One row per record and key that ties it to other records. Each points to the key's first record,
-- or its streak's, so a key on n records costs n - 1 rows rather than a row for every pair.
{% for type in state.types %}
{% if not loop.first %}union all{% endif +%}
{% if type.is_plain %}
{% set first %}first_{{ loop.index0 }}{% endset %}
select {{ first }} as low, node as high, cast(null as timestamp) as expires_at
from {{ ref('first_holders') }}
where {{ first }} <> node
    {% for earlier in range(loop.index0) if state.types[earlier].is_plain %}
    and {{ first }} is distinct from first_{{ earlier }}
    {% endfor %}
{% elif type.duration is none %}
select keys.first_node as low, uses.node as high, cast(null as timestamp) as expires_at
from ({{ rings.uses(ref('records'), type) }}) as uses
inner join {{ ref('shared_keys') }} as keys on uses.value = keys.value
where keys.type = {{ loop.index0 }} and keys.reason is null and keys.first_node <> uses.node
{% else %}
{% set uses %}(select * from {{ ref('scattered_uses') }} where type = {{ loop.index0 }} and reason is null) as uses{% endset %}
select low, high, expires_at
from (
    select
        min(node) over (partition by value, streak) as low,
        node as high,
        {{ rings.expiry('max(event_time) over (partition by value, streak)', type) }} as expires_at
    from ({{ rings.in_streaks(uses, 'value', type) }}) as streaks
) as pointers
where low < high{% if type.expires %} and expires_at >= cast({{ state.as_of }} as timestamp){% endif +%}
{% endif %}
{% endfor %}
