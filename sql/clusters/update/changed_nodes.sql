-- One row per end of a link or an override that came or went.
with ends as (
    select unnest([low, high]) as node, false as lost_link from {{ ref('added') }}
    union all
    select unnest([low, high]), true from {{ ref('removed') }}
    {% if with_overrides %}
    union all
    select unnest([low, high]), may_part from {{ ref('changed_overrides') }}
    {% endif %}
)

select node, bool_or(lost_link) as lost_link
from ends
group by node
