{% import 'lib/topics_sets.jinja' as sets %}
{% set keys = sets.keys(settings) %}
{% set clock %}{% if engine == 'spark' %}unix_micros{% else %}epoch_us{% endif %}(event_time){% endset %}
-- One row per session: the numbers of its tags, each once, in order. With a gap of 30 minutes, one
-- user's tags at 9:00, 9:20 and 10:00 are two sessions.
with pauses as (
    select
        *,
        {{ clock }} - lag({{ clock }}) over (partition by {{ keys }} order by event_time) as pause
    from {{ ref('uses') }}
    where {{ sets.has_set(settings) }}
),

-- A session's number is the count of long pauses so far. The frame takes in rows of equal time, so
-- they share a session whichever of them came first.
sessions as (
    select
        *,
        count(case when pause > {{ gap_microseconds }} then 1 end) over (
            partition by {{ keys }} order by event_time range between unbounded preceding and current row
        ) as session_no
    from pauses
),

gathered as (
    select list_sort(list_distinct(array_agg(vocabulary.tag_no))) as tags
    from sessions
    inner join {{ ref('vocabulary') }} as vocabulary on sessions.tag = vocabulary.tag
    group by {{ keys }}, session_no
)

select
    tags,
    cast(array_length(tags) as bigint) as size
from gathered
