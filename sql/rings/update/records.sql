{% import 'lib/rings.jinja' as rings %}
-- One row per record to be grouped: those of the touched rings, as they are now, and the new ones.
select {{ rings.record_columns('old', state) }}
from {{ ref('old_members') }} as old
anti join {{ ref('removed') }} as removed on old.node = removed.node

union all

select {{ rings.record_columns('added', state) }}
from {{ ref('added') }} as added
