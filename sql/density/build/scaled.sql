-- One row per row of the source that joins two different IDs, with a whole weight. Rows are
-- rounded before they are summed, so that their order can't matter.
select
    one,
    other,
    weight as given,
{% if state.scale == 1 and not state.fractional %}
    cast(weight as bigint) as weight
{% else %}
    -- A half rounds up, also where binary leaves it a hair short, as in 0.285 * 100.
    cast(floor(weight * {{ state.scale }} + {{ 0.500000001 }}) as bigint) as weight
{% endif %}
from {{ ref('given_edges') }}
where one <> other
