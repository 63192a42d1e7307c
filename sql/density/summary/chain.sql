-- One row: the nodes of the largest component, and how many of them are in no side branch of its tree.
-- The communities up to the first leaf are a chain, in which each is the largest inside the one before.
select count(*) as nodes, count(case when nodes.community_id <= {{ first_leaf }} then 1 end) as on_chain
from {{ ref('nodes') }} as nodes
inner join {{ ref('communities') }} as largest
    on largest.community_id = 1 and nodes.community_id <= largest.last_descendant_id
