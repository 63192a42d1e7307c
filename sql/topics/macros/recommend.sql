{% import 'lib/topics.jinja' as topics %}
-- The k tags most likely to join the given ones.
create or replace macro {{ ref('recommend') }}(tags, k := 10) as table
with written as (select unnest({{ topics.listed('tags', state) }}) as name),

-- The links from the input tags, and enough popular tags that k remain even if each link leads to one.
links as (
    select links.*, null as fallback
    from {{ ref('_links') }} as links
    where links.source in (select {{ topics.tag('written.name', settings, state) }} from written)
    union all by name
    select popular.tag as target, popular.score as fallback
    from {{ ref('_popular') }} as popular
    where popular.place < k + {{ state.ranking.reach }} * len({{ topics.listed('tags', state) }})
),

evidence as (
    select
        links.target as tag,
        {{ topics.evidence() }},
        max(links.fallback) as fallback,
        count(*) filter (where links.source = links.target) as given,
        sum(given) over () as known
    from links
    group by links.target
)

select
    evidence.tag,
    round(coalesce({{ topics.score('evidence.known', state) }}, evidence.fallback), 6) as score,
    {{ topics.reason() }} as reason
from evidence
where evidence.given = 0
order by 2 desc nulls last, 1 asc nulls last
limit k
