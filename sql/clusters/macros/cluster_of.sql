{% import 'lib/clusters.jinja' as clusters %}
-- The members of an ID's cluster. Without a type, of the cluster of each ID with that value.
create or replace macro {{ ref('cluster_of') }}(id, id_type := null) as table
select members.id, members.id_type, members.group_id as cluster_id
from {{ ref('_members') }} as members
where members.group_id in (
    select asked.group_id from ({{ clusters.named('id', 'id_type', ref, state) }}) as asked
)
order by members.group_id asc nulls last, members.id asc nulls last, members.id_type asc nulls last
