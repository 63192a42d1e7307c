-- One row per pair that the recommender learns from.
select a, b, set_count
from {{ ref('pair_counts') }}
where set_count >= {{ least_count }}
