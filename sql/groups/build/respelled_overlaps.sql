{% import 'lib/clusters.jinja' as clusters %}
-- As overlaps.sql, where one ID may stand for members of several old groups: those have then merged.
select
    old.group_id as old_id,
    members.label,
    min(old.held_since) as held_since,
    count(*) as size
from {{ ref('traced_members') }} as members
inner join {{ ref('respelled_members') }} as old
    on members.id = old.id
    {% if typed %}and old.id_type = {{ clusters.type_of('members.id_type', settings) }}{% endif +%}
group by old.group_id, members.label
