{% import 'lib/topics.jinja' as topics %}
{% macro ranked(uses, is_filtered) %}
with written as (
    select distinct given.set_id, unnest(coalesce({{ topics.listed('given.tags', state) }}, []) || [null]) as name
    from {{ uses | safe }} as given(set_id, tags)
    where given.set_id is not null
),

asked as (
    select distinct written.set_id, known.tag
    from written
    left join {{ ref('_popular') }} as known on known.tag = {{ topics.tag('written.name', settings, state) }}
),

-- The tags that may be suggested, numbered from the most popular.
{% if is_filtered %}
{{ topics.filters(settings, state) }},

popular as (
    select known.tag, known.score, row_number() over (order by known.place asc nulls last) - 1 as place
    from {{ ref('_popular') }} as known
    {{ topics.passing('known') | indent }}
),
{% else %}
popular as (select * from {{ ref('_popular') }}),
{% endif %}

sets as (
    select asked.set_id, count(asked.tag) as known from asked group by asked.set_id
),

evidence as (
    select
        asked.set_id,
        links.target as tag,
        {{ topics.evidence() }},
        bool_or(links.source = links.target) as given
    from asked
    inner join {{ ref('_links') }} as links on asked.tag = links.source
    {% if is_filtered %}
    where links.target in (select popular.tag from popular)
    {% endif %}
    group by asked.set_id, links.target
),

linked as materialized (
    select
        evidence.set_id,
        evidence.tag,
        evidence.given,
        round({{ topics.score('sets.known', state) }}, 6) as score,
        {{ topics.reason() }} as reason
    from evidence
    inner join sets on evidence.set_id = sets.set_id
),

-- A set's bar is the score of its k-th best linked tag. A tag below it can't be in the top k, so it
-- need not be sorted. There is no bar where fewer than k tags are linked, or k is over 1,000.
bars as (
    select sets.set_id, sets.known, min_by(linked.score, -linked.score, least(greatest(k, 1), 1000))[k] as bar
    from sets
    left join linked on sets.set_id = linked.set_id and not linked.given
    group by sets.set_id, sets.known
),

candidates as (
    select linked.set_id, linked.tag, linked.score, linked.reason
    from linked
    inner join bars on linked.set_id = bars.set_id
    where not linked.given and (linked.score >= bars.bar or bars.bar is null)
    union all
    select pool.set_id, popular.tag, popular.score, 'popular'
    from (
        select bars.set_id, bars.bar, unnest(range(k + {{ state.ranking.reach }} * bars.known)) as place from bars
    ) as pool
    inner join popular on pool.place = popular.place
    anti join linked on pool.set_id = linked.set_id and popular.tag = linked.tag
    where popular.score >= pool.bar or pool.bar is null
)

select
    candidates.set_id,
    row_number() over (partition by candidates.set_id order by candidates.score desc nulls last, candidates.tag asc nulls last) as rank,
    candidates.tag,
    candidates.score,
    candidates.reason
from candidates
qualify rank <= k
order by 1 asc nulls last, 2 asc nulls last
{% endmacro %}
{% set named %}(
        select struct_extract(_row, set_column), struct_extract(_row, tag_column) from query_table(table_name) as _row
    ){% endset %}

-- What `recommend` gives for each set of a table. One column names the set, and one holds a tag, a
-- list of tags, or tags written as in the model's source: the first two, unless others are named.
-- Only the second form has filters: with them, three arguments would fit both forms.
create or replace macro {{ ref('recommend_for') }}
(table_name, k := 10) as table (
{{ ranked('query_table(table_name)', false) }}
),
(table_name, set_column, tag_column, k := 10, among := null, excluding := null) as table (
{{ ranked(named, true) }}
)
