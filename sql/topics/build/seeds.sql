-- One row per kept pair. Neighbouring seeds often meet, and the search saves work within a batch.
select a, b
from {{ ref('scored') }}
order by a, b
