-- Every node, with its community at level k. A community and its descendants have a range of IDs, and
-- the ranges of one level don't overlap. So only one community of level k can hold a node: the last
-- whose ID is not above that of the node's deepest community. The asof join finds it.
create or replace macro {{ ref('at_level') }}(k) as table
select
    nodes.id,
    case
{% if settings.max_level is not none %}
        when cast(k as bigint) > {{ settings.max_level }}
            then error('This model stops at --max-level ' || {{ settings.max_level }} || '. Build it with a higher one.')
{% endif %}
        when nodes.community_id <= at_k.last_descendant_id then at_k.community_id
    end as community_id
from {{ ref('nodes') }} as nodes
asof left join (
    select community_id, last_descendant_id
    from {{ ref('communities') }}
    where cast(k as bigint) between min_level and max_level
) as at_k on nodes.community_id >= at_k.community_id
order by nodes.id asc nulls last
