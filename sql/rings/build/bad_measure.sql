{% import 'lib/rings_measures.jinja' as measures %}
-- The first row for which a measure's value is infinite, not a number, or too large to add up.
with numbered as (
    select
        row_number() over ({% if engine == 'spark' %}order by monotonically_increasing_id(){% endif %}) as place,
        {{ measures.value(state.measures[measure]) }} as measured
    from {{ measures.with_inputs(ref(rows), dict(state, readings=readings)) }}
)

{% if state.measures[measure].function == 'count_if' %}
-- A count has no such row. It is added up all the same, to show whether it can be worked out.
select 0 as place, sum(measured) as measured from numbered having sum(measured) < 0
{% else %}
select place, measured from numbered where not abs(measured) < {{ limit }} order by place limit 1
{% endif %}
