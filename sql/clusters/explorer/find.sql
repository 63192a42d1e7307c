{% if id is none %}
-- A cluster by its number, or the one that it was merged into, with its base.
select base_id as id, base_type as id_type, *, null as reason
from {{ ref('clusters') }}
where cluster_id = (from {{ ref('current_id') }}({{ group }}) order by all limit 1)
{% else %}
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
{% endif %}
