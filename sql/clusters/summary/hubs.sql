{% import 'lib/clusters.jinja' as clusters %}
-- The members of one cluster that have the most links. A sample of the links picks the candidates.
with sampled as (
    select unnest([low, high]) as node
    from {{ ref('_links') }} as links
    where {{ clusters.ties('links', settings) }} and abs(low % 1000003 + high % 999983) % {{ one_in }} = 0
),

frequent as (
    select node from sampled group by node order by count(*) desc, node limit 50
),

candidates as (
    select members.node, members.id, members.id_type
    from {{ ref('_members') }} as members
    semi join frequent on members.node = frequent.node
    where members.group_id = {{ group_id }}
),

ends as (
    {% for here, there in (('low', 'high'), ('high', 'low')) %}
    {% if not loop.first %}union all{% endif +%}
    select candidates.id, candidates.id_type, links.{{ there | safe }} as partner
    from {{ ref('_links') }} as links
    inner join candidates on links.{{ here | safe }} = candidates.node
    where {{ clusters.ties('links', settings) }}
    {% endfor %}
)

select id, id_type, count(distinct partner) as link_count
from ends
group by id, id_type
order by link_count desc, id, id_type
limit 3
