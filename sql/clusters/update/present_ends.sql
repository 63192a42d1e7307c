-- The rows of `override_ends` whose ID is in the source. Unless a link went, that is every ID that
-- the model holds or that came, and those are quicker to search than all the links.
{% set known = [('added', 'low'), ('added', 'high'), ('_members', 'node'), ('_excluded', 'node')] %}
with present as (
    {% for table, node in ([('_links', 'low'), ('_links', 'high')] if any_removed else known) %}
    {% if not loop.first %}union{% endif +%}
    select {{ node | safe }} as node
    from {{ ref(table) }}
    where {{ node | safe }} in (select node from {{ ref('override_ends') }})
    {% endfor %}
)

select ends.*
from {{ ref('override_ends') }} as ends
semi join present using (node)
