{% import 'lib/distances_sketches.jinja' as sketch with context %}
-- One row: the greatest distance in any path sketch.
select greatest(
    (select max(distance) from {{ ref('_sketches') }}),
    (select max(distance) from {{ sketch.inward('_sketches') }})
) as distance
