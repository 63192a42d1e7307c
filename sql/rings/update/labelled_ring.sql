-- The whole ring's row, with the label of the records that join it.
select
    *,
    (select min(label) from {{ ref('grouped_records') }} semi join {{ ref('attached') }} using (node)) as label
from {{ ref('whole_ring') }}
