{% import 'lib/rings_measures.jinja' as measures %}
{% set as_of %}cast({{ state.as_of }} as timestamp){% endset %}
-- The rows of `new_groups`, with their measures, their known fraud, and when they will know more.
with measured as (
    select
        {% for measure in state.measures %}
        cast({{ measures.total(measure) }} as {{ measure.type | safe }}) as {{ measure.name | ident }},
        {% endfor %}
        {% if state.counts_fraud %}
        count(case
            {% if settings.label %}when is_fraud and (known_at is null or known_at <= {{ as_of }}) then 1{% endif +%}
            when {{ 'judged.id is not null' | safe if state.get('reviews') else false }} then 1
        end) as known_fraud,
        {% endif %}
        {% if settings.has_late_labels %}min(case when known_at > {{ as_of }} then known_at end) as next_label,{% endif +%}
        label
    from {{ ref('grouped_records') }} as records
    {% if state.counts_fraud and state.get('reviews') %}
    left join {{ measures.judged_fraud(ref) }} as judged on records.id = judged.id
    {% endif %}
    group by label
)

select
    {% for total in state.totals %}
    measured.{{ total.name | ident }},
    {% endfor %}
    {% if settings.has_late_labels %}measured.next_label,{% endif +%}
    new_groups.*
from {{ ref('new_groups') }} as new_groups
inner join measured on new_groups.label = measured.label
