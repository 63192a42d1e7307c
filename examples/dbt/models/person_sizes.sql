-- One row per person: how many IDs they have. This reads a result that people.py does not return.
select cluster_id as person_id, size
from {{ ref('people').schema }}__people.clusters
