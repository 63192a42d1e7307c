-- One row per touched cluster that stays whole, with the label that its anchor was given.
select clusters.*, coalesce(labels.label, anchors.node) as label
from {{ ref('anchors') }} as anchors
inner join {{ ref('old_groups') }} as clusters on anchors.group_id = clusters.group_id
left join {{ ref('labels') }} as labels on anchors.node = labels.node
where anchors.node = anchors.anchor
