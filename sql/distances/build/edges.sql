-- One row per edge. Of parallel edges, the shortest counts.
select
    {% if settings.directed %}
    numbered.source,
    numbered.target,
    {% else %}
    least(numbered.source, numbered.target) as source,
    greatest(numbered.source, numbered.target) as target,
    {% endif %}
    {% if settings.length %}
    min(numbered.length) as length,
    {% endif %}
from {{ ref('numbered_edges') }} as numbered
group by 1, 2
order by 1, 2
