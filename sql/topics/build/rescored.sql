{% import 'lib/topics_npmi.jinja' as npmi %}
-- One row per pair that the last round's NPMI did not mark as noise, with its NPMI among those left.
with pairs as (
    select a, b, set_count
    from {{ ref('scored') }}
    where npmi > {{ settings.min_consistency }}
),

{{ npmi.scored('pairs') }}
