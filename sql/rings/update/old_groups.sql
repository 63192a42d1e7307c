{% import 'lib/rings.jinja' as rings %}
-- One row per ring that the change touches, saying whether it can only gain records.
with uses as (
    select
        uses.*,
        (verdicts.reason is null) <> (verdicts.old_reason is null) as flipped,
        verdicts.reason is null and verdicts.gained > 0 as joined
    from {{ ref('stored_uses') }} as uses
    inner join {{ ref('verdicts') }} as verdicts
        on uses.key_type = verdicts.id_type and uses.value = verdicts.id
),

touched as (
    select group_id, false as only_gains from uses where flipped
    {% for type in state.types %}
    {% set uses %}(
        select value, event_time, group_id from uses where joined and key_type = {{ type.name }}
        union all
        select value, event_time, null from ({{ rings.uses(ref('added'), type) }})
    ){% endset %}
    union all
    {% if type.duration is none %}
    select group_id, true from uses where joined and key_type = {{ type.name }}
    {% else %}
    -- Only the streaks that a new use falls into, which may revive one that had expired.
    select group_id, true
    from ({{ rings.in_streaks(uses, 'value', type) }})
    qualify bool_or(group_id is null) over (partition by value, streak)
    {% endif %}
    {% endfor %}
    union all
    select group_id, false from {{ ref('removed') }}
    {% if settings.depends_on_clock %}
    {% set as_of %}cast({{ state.as_of }} as timestamp){% endset %}
    union all
    select group_id, false from {{ ref('_groups') }} where {{ rings.is_due(as_of, settings) }}
    {% endif %}
    {% if with_reviews %}
    union all
    select group_id, false from {{ ref('_members') }} where id in (select id from {{ ref('changed_reviews') }})
    {% endif %}
)

select rings.*, touches.only_gains
from {{ ref('_groups') }} as rings
inner join (
    select group_id, bool_and(only_gains) as only_gains from touched group by group_id
) as touches on rings.group_id = touches.group_id
