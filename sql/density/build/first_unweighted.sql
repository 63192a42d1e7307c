{% import 'lib/ids.jinja' as ids %}
{% import 'lib/values.jinja' as values %}
-- One row: the place in the source of the first edge that has no weight.
with numbered as (
    select
        row_number() over ({% if engine == 'spark' %}order by monotonically_increasing_id(){% endif %}) as place,
        {{ ids.node(settings.pair[0], columns, state.integer_ids) }} as one,
        {{ ids.node(settings.pair[1], columns, state.integer_ids) }} as other,
        {{ values.number(state.weight) }} as weight
    from {{ ref('source') }}
)

select min(place) as place
from numbered
where one <> other and weight is null
