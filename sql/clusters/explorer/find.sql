{% import 'lib/keys.jinja' as keys %}
{% set is_asked %}
{% if state.get('spellings') %}{{ keys.is_meant('id', 'id_type', meanings(id, type)) }}{% else %}id = {{ as_id(id) }}{% endif %}
{% if type %} and id_type = {{ type }}{% endif %}
{% endset %}
-- The cluster of each member with an ID, or the reason why it has none.
select members.id, members.id_type, clusters.*, null as reason
from {{ ref('members') }} as members
inner join {{ ref('clusters') }} as clusters using (cluster_id)
where {{ is_asked }}

union all by name

select id, id_type, reason
from {{ ref('excluded') }}
where {{ is_asked }} and reason <> 'unique'
order by cluster_id, id_type
limit {{ page_rows }}
