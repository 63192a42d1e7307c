{% import 'lib/clusters.jinja' as clusters %}
-- One row per node that is the smallest of its cluster, and so has no label.
with untied as (
    select unnest([low, high]) as node
    from {{ ref('_links') }} as links
    where not coalesce({{ clusters.ties('links', settings) }}, false)
)

select label as node
from {{ ref('labels') }}

union

select untied.node
from untied
anti join {{ ref('labels') }} as labels on untied.node = labels.node
