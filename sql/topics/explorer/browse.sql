{% import 'lib/explorer.jinja' as server %}
-- The distinct topics{% if tags %} that hold any of some tags{% endif %}, the most coherent first.
select
    topics.* exclude (tags),
    array(
        select tag from {{ ref('members') }} as members
        where members.topic_id = topics.topic_id
        order by importance desc, tag
    )[:12] as tags
from {{ ref('distinct_topics') }} as topics
{% if tags %}
where topic_id in (
    {% for tag in tags[:20] %}
    {% if not loop.first %}union {% endif %}select distinct_id from {{ ref('topics_of') }}({{ tag }})
    {% endfor %}
)
{% endif %}
order by topic_id
{{ server.paged(page, page_rows) }}
