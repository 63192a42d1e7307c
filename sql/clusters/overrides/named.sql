{% import 'lib/clusters.jinja' as clusters %}
-- One row per member or excluded ID that a typed text may mean. The text's own spelling is first.
with typed as (select {{ id }} as typed_id, cast({{ id_type }} as varchar) as typed_type)

select cast(id as varchar) as id, id_type
from (
    {% for table in ('_members', '_excluded') %}
    {% if not loop.first %}union{% endif +%}
    select id, id_type
    from ({{ clusters.named('(select typed_id from typed)', '(select typed_type from typed)', ref, state, among=table) }})
    {% endfor %}
)
order by cast(id as varchar) <> {{ id }}, id_type, id
