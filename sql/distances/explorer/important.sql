-- The most important nodes, by PageRank.
from {{ ref('nodes') }} order by importance desc, id limit {{ page_rows }}
