{% import 'lib/topics.jinja' as topics %}
{% set keys = topics.keys(settings) %}
{% set clock %}{% if engine == 'spark' %}unix_micros{% else %}epoch_us{% endif %}(event_time){% endset %}
-- One row per set: the numbers of its tags, each once, in order.
with placed as (
    select * from {{ ref('uses') }} where {{ topics.placed(settings) }}
),

{% if settings.time %}
pauses as (
    select
        *,
        {{ clock }} - lag({{ clock }}) over (partition by {{ keys }} order by event_time) as pause
    from placed
),

-- The frame takes in rows of equal time, so they share a session whichever of them came first.
sessions as (
    select
        *,
        count(case when pause > {{ gap_microseconds }} then 1 end) over (
            partition by {{ keys }} order by event_time range between unbounded preceding and current row
        ) as session_no
    from pauses
),
{% endif %}

gathered as (
    select list_sort(list_distinct(array_agg(vocabulary.tag_no))) as tags
    from {% if settings.time %}sessions{% else %}placed{% endif %} as uses
    inner join {{ ref('vocabulary') }} as vocabulary on uses.tag = vocabulary.tag
    group by {{ keys }}{% if settings.time %}, session_no{% endif +%}
)

select
    tags,
    cast(array_length(tags) as bigint) as size
from gathered
