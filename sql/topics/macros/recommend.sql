{% import 'lib/topics.jinja' as topics %}
-- The k tags most likely to join the given ones.
create or replace macro {{ ref('recommend') }}(tags, k := 10, among := null, excluding := null) as table
-- All three lists are cleaned in one place, because planning takes most of a call's time.
with named as materialized (
    select {{ topics.tag('written.name', settings, state) }} as tag, written.role
    from (
        select unnest(lists.names) as name, lists.role
        from (
            select
                unnest([
                    {{ topics.listed('tags', state) }},
                    {{ topics.listed('among', state) }},
                    {{ topics.listed('excluding', state) }}
                ]) as names,
                unnest(['given', 'allowed', 'barred']) as role
        ) as lists
    ) as written
),

-- The links from the input tags, and enough popular tags that k remain even if each link leads to one.
-- Then a row for each named tag, which brings its role.
links as (
    select links.*, null as fallback
    from {{ ref('_links') }} as links
    where links.source in (select named.tag from named where named.role = 'given')
    union all by name
    select popular.tag as target, popular.score as fallback
    from {{ ref('_popular') }} as popular
    where among is not null or excluding is not null
        or popular.place < k + {{ state.ranking.reach }} * len({{ topics.listed('tags', state) }})
    union all by name
    select named.tag as target, named.role from named
),

evidence as (
    select
        links.target as tag,
        {{ topics.evidence() }},
        max(links.fallback) as fallback,
        max(links.role) as role,  -- Of several, `allowed` is the least.
        sum(count(*) filter (where links.source = links.target)) over () as known
    from links
    group by links.target
)

select
    evidence.tag,
    round(coalesce({{ topics.score('evidence.known', state) }}, evidence.fallback), 6) as score,
    {{ topics.reason() }} as reason
from evidence
where coalesce(evidence.role = 'allowed', among is null)
    and coalesce(evidence.summed, evidence.fallback) is not null
order by 2 desc nulls last, 1 asc nulls last
limit k
