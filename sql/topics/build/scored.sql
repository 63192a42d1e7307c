{% import 'lib/topics_npmi.jinja' as npmi %}
-- One row per pair that shares enough sets, with its NPMI.
with pairs as (
    select a, b, set_count
    from {{ ref('pair_counts') }}
    where set_count >= {{ state.min_count }}
),

{{ npmi.scored('pairs') }}
