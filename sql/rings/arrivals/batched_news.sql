{% from 'lib/rings_batches.jinja' import batched %}
{% set news %}(
    {% if settings.label %}
    select node, epoch_us(known_at) as micros, 1 as change from {{ ref('records') }} where is_fraud
    union all
    {% endif %}
    select records.node, epoch_us(verdicts.as_of) + 1 as micros, verdicts.is_fraud - verdicts.was_fraud as change
    from (
        select id, as_of, is_fraud, lag(is_fraud, 1, 0) over (partition by id order by review_id) as was_fraud
        from (
            select id, review_id, as_of, case when verdict = 'fraud' then 1 else 0 end as is_fraud
            from {{ ref('_reviews') }} as reviews
            where as_of is not null
        ) as given
    ) as verdicts
    inner join {{ ref('records') }} as records on verdicts.id = records.id
){% endset %}
-- One row per moment at which a record gains or loses a reason to count as fraud: its label, or a
-- verdict. NULL means at once. A verdict comes just after the records that were there when it was given.
select batch, node, micros, change
from {{ batched(news, batches, ref) }} as news
where change <> 0
