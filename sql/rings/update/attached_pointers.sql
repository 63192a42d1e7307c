-- The pointers, and one more for each record that the whole ring ties to others.
select * from {{ ref('key_pointers') }}

union all

select min(node) over () as low, node, null from {{ ref('attached') }} qualify low < node
