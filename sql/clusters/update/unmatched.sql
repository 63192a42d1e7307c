{% import 'lib/clusters.jinja' as clusters %}
-- One row per link of one table that the other lacks.
select distinct links.*
from {{ ref(table) }} as links
anti join {{ ref(other) }} as other on {{ clusters.same_link('links', 'other', settings) }}
