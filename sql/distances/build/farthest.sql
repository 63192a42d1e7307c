-- One row: the greatest distance in any path sketch.
{% import 'lib/distances_parts.jinja' as parts with context %}
select greatest(
    (select max(distance) from {{ ref('_sketches') }}),
    (select max(distance) from {{ parts.inward('_sketches') }})
) as distance
