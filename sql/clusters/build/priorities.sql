-- One row per node: its priority as a base. The member with the lowest becomes its cluster's base.
with ends as (
    {% for end in ('low', 'high') %}
    {% if not loop.first %}union all{% endif +%}
    select
        {{ end | safe }} as node,
        {% if settings.rank %}rank{% else %}epoch_us(event_time){% endif %} as standing
    from {{ ref('links_to_group') }}
    {% endfor %}
)

select
    node,
    {% if settings.base in ('smallest', 'oldest') %}
    min(standing) as priority
    {% elif settings.rank %}
    -max(standing) as priority
    {% else %}
    -min(standing) as priority
    {% endif %}
from ends
group by node
