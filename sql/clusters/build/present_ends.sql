{% import 'lib/clusters.jinja' as clusters %}
-- The rows of `override_ends` whose ID is in the source.
select ends.*
from {{ ref('override_ends') }} as ends
semi join {{ ref('ids') }} as ids
    on ends.node = ids.node and ends.member_id = ids.id and ends.id_type = {{ clusters.type_of('ids.id_type', settings) }}
