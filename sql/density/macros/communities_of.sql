{% import 'lib/ids.jinja' as ids %}
-- The communities that hold a node, from its connected component inwards.
create or replace macro {{ ref('communities_of') }}(id) as table
select communities.*
from {{ ref('communities') }} as communities
inner join (select community_id, nodes.id as node_id from {{ ref('nodes') }} as nodes) as asked
    on asked.community_id between communities.community_id and communities.last_descendant_id
where asked.node_id = {{ ids.argument('id', state.integer_ids) }}
order by communities.community_id asc nulls last
