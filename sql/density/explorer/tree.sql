{% if community is none %}
-- The largest communities. A parent is larger than its children, so none comes without its own.
select *, count(*) over () as total
from {{ ref('communities') }}
order by size desc, community_id
limit {{ most_communities }}
{% else %}
-- The communities around one, and the largest of those inside it.
select *, null as total
from {{ ref('communities') }}
where community_id < {{ community }} and last_descendant_id >= {{ community }}

union all

(
    select *, count(*) over ()
    from {{ ref('communities') }}
    where community_id between {{ community }}
        and (select last_descendant_id from {{ ref('communities') }} where community_id = {{ community }})
    order by size desc, community_id
    limit {{ most_communities }}
)
{% endif %}
