-- The same rows as grouped_ids.sql, where each ID is its own node and none is excluded. The labels
-- already list these IDs, so the source need not be searched for its distinct ones.
select node, node as id, label from {{ ref('labels') }}

union all

select node, node, node from {{ ref('roots') }}
