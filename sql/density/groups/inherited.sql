{% import 'lib/ids.jinja' as ids %}
-- One row per group that keeps an ID. Each stored group offers its ID to the new group that has the most
-- of its nodes, and a new group takes the offer with the most nodes. Ties go to the group with the
-- first node, and to the older ID.
with stored as (
    select {{ ids.argument('id', state.integer_ids) if is_respelled else 'id' | safe }} as id, group_id
    from {{ ref('groups') }}
),

offers as (
    select
        stored.group_id,
        labelled.label,
        count(*) as overlap,
        row_number() over (partition by stored.group_id order by count(*) desc, min(labelled.node)) as place
    from stored
    inner join {{ ref('labelled') }} as labelled on stored.id = labelled.id
    group by stored.group_id, labelled.label
)

select label, group_id
from offers
where place = 1
qualify row_number() over (partition by label order by overlap desc, group_id) = 1
