{% import 'lib/rings.jinja' as rings %}
-- One row per key of a record that came or went, with the stored verdict of the guards on it.
with changes as (
    select key_type, value, 1 as gained, 0 as lost from ({{ rings.all_uses(ref('added'), state) }})
    union all
    select key_type, value, 0, 1 from ({{ rings.all_uses(ref('removed'), state) }})
)

select
    changes.key_type,
    changes.value,
    sum(changes.gained) as gained,
    sum(changes.lost) as lost,
    any_value(excluded.reason) as old_reason,
    any_value(excluded.link_count) as old_count
from changes
left join {{ ref('_excluded') }} as excluded
    on changes.key_type = excluded.id_type and changes.value = excluded.id
group by changes.key_type, changes.value
