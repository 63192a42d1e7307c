-- One row per topic: a set of tags at which the search ends, from one seed or from several.
select distinct covey_climb([a, b]) as tags
from {{ ref('seeds') }}
