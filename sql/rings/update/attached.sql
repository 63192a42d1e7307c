{% import 'lib/rings.jinja' as rings %}
{% set whole %}(select group_id from {{ ref('whole_ring') }}){% endset %}
-- One row per record and key that now ties it to the whole ring, which didn't hold it before.
{% for type in state.types %}
{% set uses %}(
    select value, node, event_time, group_id = {{ whole }} as is_inside
    from {{ ref('stored_uses') }}
    where key_type = {{ type.name }}
    union all
    select value, node, event_time, false from ({{ rings.uses(ref('added'), type) }})
){% endset %}
{% set linking %}(
    select * from {{ uses }}
    where value in (select id from {{ ref('verdicts') }} where id_type = {{ type.name }} and reason is null)
){% endset %}
{% if not loop.first %}union all{% endif +%}
{% if type.duration is none %}
select node, cast(null as timestamp) as expires_at
from {{ linking }}
where not is_inside and value in (select value from {{ linking }} where is_inside)
{% else %}
select node, {{ rings.expiry('max(event_time) over streak', type) }} as expires_at
from ({{ rings.in_streaks(linking, 'value', type) }})
window streak as (partition by value, streak)
qualify not is_inside and bool_or(is_inside) over streak
    {% if type.expires %}and expires_at >= cast({{ state.as_of }} as timestamp){% endif +%}
{% endif %}
{% endfor %}
