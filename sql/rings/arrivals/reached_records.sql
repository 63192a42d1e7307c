{% import 'lib/rings.jinja' as rings %}
-- One row per further record that may once have been in a ring with one of `records`, or with a
-- removed one. Only links that have since ended can lead outside a ring: those of an expired streak,
-- and those of a key's first uses, before it passed --max-links.
with reached as materialized (
    select {{ rings.record_columns('records', state) }} from {{ ref('records') }} as records
    union all
    select {{ rings.record_columns('removed', state) }} from {{ ref('removed') }} as removed
),

all_records as not materialized (
    select {{ rings.record_columns('members', state) }} from {{ ref('_members') }} as members
    union all
    select {{ rings.record_columns('removed', state) }} from {{ ref('removed') }} as removed
),

met as (
    -- A record without a time arrives as of the newest, so any change may move that moment.
    select node from {{ ref('_members') }} where event_time is null and {{ settings.time is not none }}
    {% for type in state.types %}
    {% set excluded %}select id from {{ ref('_excluded') }} where id_type = {{ type.name }}{% endset %}
    {% set uses %}
    select *, node in (select node from reached) as is_reached
    from ({{ rings.uses('all_records' | safe, type, with_id=true) }})
    where value in (select value from ({{ rings.uses('reached' | safe, type) }}))
    {% endset %}
    {% if type.expires %}
    {% set linking %}({{ uses }} and value not in ({{ excluded }})){% endset %}

    union all

    select node
    from ({{ rings.in_streaks(linking, 'value', type) }})
    qualify bool_or(is_reached) over (partition by value, streak)
    {% endif %}
    {% if settings.max_links is not none %}

    union all

    -- Each changed record may have moved the end of the first uses by one.
    select node
    from (
        {{ uses }} and value in ({{ excluded }} and reason = 'max_links')
        qualify row_number() over (partition by value order by event_time asc nulls last, id) <= {{ settings.max_links + 1 + changed }}
    )
    qualify bool_or(is_reached) over (partition by value)
    {% endif %}
    {% endfor %}
)

select {{ rings.record_columns('members', state) }}
from {{ ref('_members') }} as members
anti join {{ ref('records') }} using (node)
where group_id in (select group_id from {{ ref('_members') }} semi join met using (node))
