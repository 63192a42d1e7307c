-- One row per edge. Of parallel edges, the shortest counts.
select
    {% if settings.directed %}
    joined.source,
    joined.target,
    {% else %}
    least(joined.source, joined.target) as source,
    greatest(joined.source, joined.target) as target,
    {% endif %}
    {% if settings.length %}
    min(joined.length) as length,
    {% endif %}
from {{ ref('joined') }} as joined
group by 1, 2
order by 1, 2
