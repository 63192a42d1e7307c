-- One row for each of the most important nodes.
select
    id,
    degree,
    printf('%.3g', importance) as importance
from {{ ref('_nodes') }} as nodes
order by nodes.importance desc, id
limit 5
