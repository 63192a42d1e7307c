{% import 'lib/explorer.jinja' as server %}
-- The joins and splits that stand, the latest first.
select override_id, action, id_a, type_a, id_b, type_b, note, made_at
from {{ ref('_overrides') }}
{% if group is not none %}
where low in (select node from {{ ref('_members') }} where group_id = {{ group }})
    or high in (select node from {{ ref('_members') }} where group_id = {{ group }})
{% endif %}
order by override_id desc
{{ server.paged(page, page_rows) }}
