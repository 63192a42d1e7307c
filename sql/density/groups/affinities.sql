{% import 'lib/density_groups.jinja' as groups with context %}
-- One row per edge, with its affinity: its cosine to the fourth power, divided by its
-- rank among the edges of whichever end ranks it worse. Edges that tie share their mean rank.
with arcs as (
    {{ groups.arcs(ref('cosines'), 'cosine') }}
),

ranked as (
    select node, other, cosine / 1e9 as cosine, (rank() over by_cosine + count(*) over by_cosine) / 2 as place
    from arcs
    window by_cosine as (partition by node order by cosine desc)
)

select
    least(node, other) as low,
    greatest(node, other) as high,
    min(cosine * cosine * cosine * cosine / place) as affinity
from ranked
group by least(node, other), greatest(node, other)
