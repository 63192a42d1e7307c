-- One row per record, with its label: the smallest node of its ring.
select records.*, coalesce(labels.label, records.node) as label
from {{ ref('records') }} as records
left join {{ ref('labels') }} as labels on records.node = labels.node
