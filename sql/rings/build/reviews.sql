{% import 'lib/ids.jinja' as ids %}
-- One row per review and record. A record's latest verdict is the current one. Where the as-of time
-- looks back, and so leaves records out, the verdicts that were given after it don't count yet.
with given as (
    select
        *,
        {{ ids.argument('record_id', state.integer_ids) }} as id,
        {{ not state.left_out }} or as_of is null or as_of <= cast({{ state.as_of }} as timestamp) as is_given
    from {{ ref('given_reviews') }} as given
    where id_column = {{ settings.id }}
)

select
    review_id,
    id,
    verdict,
    note,
    made_at,
    as_of,
    is_given and review_id = max(case when is_given then review_id end) over (partition by id) as is_current
from given
where id is not null
