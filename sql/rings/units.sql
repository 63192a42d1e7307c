-- One row per record, with the part that it lands in.
select
    records.*,
    {% if not is_first %}
    old.group_id as old_id,
    old.held_since,
    1 as size,
    {% endif %}
    coalesce(labels.label, records.node) as label
from {{ ref('records') }} as records
left join {{ ref('labels') }} as labels on records.node = labels.node
{% if not is_first %}
left join {{ ref('old_members') }} as old on records.id = old.id
{% endif %}
