-- The rows of `override_ends` whose ID is in the source.
with present as (
    {% for end in ('low', 'high') %}
    {% if not loop.first %}union{% endif +%}
    select {{ end | safe }} as node
    from {{ ref('_links') }}
    where {{ end | safe }} in (select node from {{ ref('override_ends') }})
    {% endfor %}
)

select ends.*
from {{ ref('override_ends') }} as ends
semi join present using (node)
