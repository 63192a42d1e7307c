{% import 'lib/topics_npmi.jinja' as npmi %}
-- One row per pair that shares enough sets and has enough lift, with its NPMI.
with pairs as (
    select a, b, set_count
    from {{ ref('lifts') }}
    {% if settings.min_lift is not none %}
    where lift >= {{ settings.min_lift }}
    {% endif %}
),

{{ npmi.scored('pairs') }}
