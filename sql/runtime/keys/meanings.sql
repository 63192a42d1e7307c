{% import 'lib/ids.jinja' as ids %}
{% import 'lib/keys.jinja' as keys %}
-- One row per key that a typed text may mean.
with asked as (
    select {{ ids.given(text) }} as asked_id, cast({{ id_type }} as varchar) as asked_type
)

select distinct meant_id as id, only_type
from ({{ keys.meanings('asked' | safe, spellings) }})
where meant_id is not null
order by only_type nulls first, id
