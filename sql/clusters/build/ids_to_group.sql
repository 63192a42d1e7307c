-- One row per ID that no guard excludes.
select ids.*
from {{ ref('ids') }} as ids
{% if any_excluded %}
anti join {{ ref('_excluded') }} as excluded on ids.node = excluded.node
{% endif %}
