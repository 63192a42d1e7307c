{% import 'lib/clusters.jinja' as clusters %}
-- One row per ID that no guard keeps out of the clusters.
select ids.*
from {{ ref('ids') }} as ids
{% if any_excluded %}
anti join {{ clusters.kept_out('_excluded', ref, state) }} as excluded on ids.node = excluded.node
{% endif %}
