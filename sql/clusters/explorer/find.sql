-- The cluster of each member with an ID, or the reason why it has none.
select members.id, members.id_type, clusters.*, null as reason
from {{ ref('members') }} as members
inner join {{ ref('clusters') }} as clusters using (cluster_id)
where members.id = {{ as_id(id) }}{% if type %} and members.id_type = {{ type }}{% endif +%}

union all by name

select id, id_type, reason
from {{ ref('excluded') }}
where id = {{ as_id(id) }}{% if type %} and id_type = {{ type }}{% endif %} and reason <> 'unique'
order by cluster_id, id_type
limit {{ page_rows }}
