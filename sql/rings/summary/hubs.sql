{% import 'lib/rings.jinja' as rings %}
-- The keys of one ring that are on the most records.
with members as (select * from {{ ref('_members') }} where group_id = {{ group_id }})

select uses.value as id, uses.key_type as id_type, count(*) as link_count
from ({{ rings.all_uses('members' | safe, state) }}) as uses
anti join {{ ref('_excluded') }} as excluded on uses.value = excluded.id and uses.key_type = excluded.id_type
group by uses.value, uses.key_type
order by link_count desc, id, id_type
limit 3
