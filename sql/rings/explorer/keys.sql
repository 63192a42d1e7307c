{% import 'lib/explorer.jinja' as server %}
{% import 'lib/rings.jinja' as rings %}
-- The keys on a ring's records, the most used first.
with members as materialized (from {{ ref('_members') }} where group_id = {{ group }})

select key_type, value, count(*) as records, any_value(excluded.reason) as reason
from ({{ rings.all_uses('members' | safe, state) }}) as uses
left join {{ ref('_excluded') }} as excluded on uses.key_type = excluded.id_type and uses.value = excluded.id
group by key_type, value
order by records desc, list_position({{ state.types | map(attribute='name') | list }}, key_type), value
{{ server.paged(page, page_rows) }}
