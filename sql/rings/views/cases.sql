{% import 'lib/rings.jinja' as rings %}
-- One row per ring that is halted or under review, with what analysts have said of its records.
with judged as (
    select
        members.group_id,
        count(*) as judged_records,
        bool_or(reviews.verdict = 'fraud') as any_fraud,
        max({'review': reviews.review_id, 'note': reviews.note, 'at': reviews.made_at}) as latest
    from {{ ref('_reviews') }} as reviews
    inner join {{ ref('_members') }} as members on reviews.id = members.id
    where reviews.is_current
    group by members.group_id
)

select
    rings.group_id as ring_id,
    root_id,
    size,
    first_time,
    last_time,
    {{ rings.figures(state) }},
    {{ rings.decision(settings) }} as decision,
    {{ rings.rule(settings) }} as rule,
    case when coalesce(judged.judged_records, 0) < size then 'open' when judged.any_fraud then 'fraud' else 'clear' end as status,
    size - coalesce(judged.judged_records, 0) as open_records,
    judged.latest['note'] as note,
    judged.latest['at'] as reviewed_at
from {{ ref('_groups') }} as rings
left join judged on rings.group_id = judged.group_id
where fired > 0
