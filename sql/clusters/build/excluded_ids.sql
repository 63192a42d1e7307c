{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/groups.jinja' as groups %}
{% set id_type = clusters.type_of('id_type', settings) %}
-- One row per ID that a guard keeps from linking, with the number of IDs that it would have linked.
with judged as (
    select
        node,
        id,
        {{ id_type }} as id_type,
        {% if state.integer_ids and not settings.block %}
        cast(null as varchar) as reason
        {% else %}
        {{ groups.exclusion_reason('cast(id as varchar)' | safe, id_type, settings, state) }} as reason
        {% endif %}
    from {{ ref('ids') }}
),

suspects as (
    select * from judged{% if settings.max_links is none %} where reason is not null{% endif +%}
),

ends as (
    {% for here, there in (('low', 'high'), ('high', 'low')) %}
    {% if not loop.first %}union all{% endif +%}
    select
        links.{{ here | safe }} as node,
        case when {{ clusters.ties('links', settings) }} then links.{{ there | safe }} end as partner
    from {{ ref('_links') }} as links
    semi join suspects on links.{{ here | safe }} = suspects.node
    {% endfor %}
),

degrees as (
    select node, count(distinct partner) as link_count
    from ends
    group by node
)

select
    suspects.node,
    suspects.id,
    suspects.id_type,
    coalesce(suspects.reason, 'max_links') as reason,
    degrees.link_count
from suspects
inner join degrees on suspects.node = degrees.node
where suspects.reason is not null
    {% if settings.max_links is not none %}or degrees.link_count > {{ settings.max_links }}{% endif %}
