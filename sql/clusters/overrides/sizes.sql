-- One row per end of an override: the size of its cluster, or 0 if it is in none.
{% for end in ends %}
{% if not loop.first %}union all{% endif +%}
select {{ loop.index }} as side, coalesce(max(size), 0) as size
from {{ ref('_groups') }}
where group_id in (
    select group_id from {{ ref('_members') }}
    where id = {{ end.id | int if state.integer_ids else end.id }} and id_type = {{ end.type }}
)
{% endfor %}
order by side
