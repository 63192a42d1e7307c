-- One row per distinct set of tags that the search reaches from a kept pair.
select distinct covey_climb([a, b]) as tags
from {{ ref('seeds') }}
