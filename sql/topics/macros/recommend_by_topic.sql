{% import 'lib/topics.jinja' as topics %}
{% set importance %}cast(members.importance as decimal(19, 10)){% endset %}
-- The k best other tags by the topic score alone. Decimals add up the same in any order.
create or replace macro {{ ref('recommend_by_topic') }}(tags, k := 10, among := null, excluding := null) as table
with written as (select unnest({{ topics.listed('tags', state) }}) as name),

asked as (select {{ topics.tag('written.name', settings, state) }} as wanted from written),

{{ topics.filters(settings, state) }},

topic_scores as (
    select members.topic_id, cast(sum({{ importance }}) as decimal(19, 10)) as score
    from {{ ref('members') }} as members
    where members.tag in (select asked.wanted from asked)
    group by members.topic_id
),

scores as (
    select members.tag, cast(sum(topic_scores.score * {{ importance }}) as double) as score
    from {{ ref('members') }} as members
    inner join topic_scores on members.topic_id = topic_scores.topic_id
    -- Called on a column, DuckDB 1.5 refuses an anti join and gets `not in` wrong.
    left join asked on members.tag = asked.wanted
    where asked.wanted is null
    group by members.tag
)

select scores.tag, scores.score
from scores
{{ topics.passing('scores') }}
order by scores.score desc nulls last, scores.tag asc nulls last
limit k
