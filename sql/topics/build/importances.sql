-- One row per topic: its tags, and a struct of its coherence and its members' importances.
select tags, covey_weigh(tags) as weights
from {{ ref('found_topics') }}
