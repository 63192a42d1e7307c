-- One row per topic, labelled with its most important tags.
with ranked as (
    select
        topic_id,
        cast(tag as varchar) as name,
        importance,
        row_number() over (partition by topic_id order by importance desc, tag) as place
    from {{ ref('members') }}
)

select
    ranked.topic_id,
    concat_ws(', '{% for place in (1, 2, 3) %}, max(case when place = {{ place }} then name end){% endfor %}) as label,
    count(*) as size,
    min(ranked.importance) as coherence,
    folds.distinct_id
from ranked
inner join {{ ref('folds') }} as folds on ranked.topic_id = folds.topic_id
group by ranked.topic_id, folds.distinct_id
order by ranked.topic_id
