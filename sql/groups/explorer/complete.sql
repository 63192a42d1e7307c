{% import 'groups/explorer/search.jinja' as search %}
-- The first values that start with some text.
select value as text
from (
    select value
    from (
{{ part('values') }}
    )
    where {{ search.is_begun(text, meanings(text, none), state) }}{% if members %} and is_member{% endif +%}
    order by length(value), value
    limit 2000
)
group by value
order by length(value), value
limit 8
