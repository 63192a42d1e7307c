-- Every node, with its community at level k. The communities of a level cover ranges of IDs that
-- don't overlap, so the nearest one before a node's deepest is the only one that can hold it.
create or replace macro {{ ref('at_level') }}(k) as table
select
    nodes.id,
    case
{% if settings.max_level is not none %}
        when cast(k as bigint) > {{ settings.max_level }}
            then error('This model stops at --max-level ' || {{ settings.max_level }} || '. Build it with a higher one.')
{% endif %}
        when nodes.community_id <= lasting.last_descendant_id then lasting.community_id
    end as community_id
from {{ ref('nodes') }} as nodes
asof left join (
    select community_id, last_descendant_id
    from {{ ref('communities') }}
    where cast(k as bigint) between min_level and max_level
) as lasting on nodes.community_id >= lasting.community_id
order by nodes.id asc nulls last
