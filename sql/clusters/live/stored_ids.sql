{% import 'lib/clusters.jinja' as clusters %}
{% set reads_links = settings.has_priority or settings.max_links is not none %}
-- One row per ID, by node. An excluded one has no cluster, unless a join has put it in one.
with ids as (
    select node, group_id from {{ ref('_members') }}
    union all
    select node, 0 from {{ clusters.kept_out('_excluded', ref, state) }}
)
{% if reads_links %},

ends as (
    {% for here, there in (('low', 'high'), ('high', 'low')) %}
    {% if not loop.first %}union all{% endif +%}
    select
        {{ here | safe }} as node,
        case when {{ clusters.ties('links', settings) }} then {{ there | safe }} end as partner,
        {{ 'epoch_us(event_time)' | safe if settings.has_priority else none }} as micros
    from {{ ref('_links') }} as links
    {% endfor %}
),

linked as (
    select node, count(distinct partner) as link_count, min(micros) as first_seen from ends group by node
)
{% endif %}

select
    node,
    group_id
    {% if settings.max_links is not none %}, link_count{% endif +%}
    {% if settings.has_priority %}, coalesce(first_seen, {{ never }}) as first_seen{% endif +%}
from ids
{% if reads_links %}inner join linked using (node){% endif +%}
order by node
