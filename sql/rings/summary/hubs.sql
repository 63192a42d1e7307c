-- The keys of one ring that are on the most records.
select
    keys.value as id,
    case keys.type{% for type in state.types %} when {{ loop.index0 }} then {{ type.name }}{% endfor %} end as id_type,
    keys.records as link_count
from {{ ref('shared_keys') }} as keys
inner join {{ ref('_members') }} as members on keys.first_node = members.node
where keys.reason is null and members.group_id = {{ group_id }}
order by link_count desc, id, id_type
limit 3
