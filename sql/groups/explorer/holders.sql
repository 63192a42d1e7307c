{% import 'groups/explorer/search.jinja' as search %}
{% set meant = meanings(id, none) + ([{'id': as_id(id) | string, 'only_type': none}] if state.integer_ids and as_id(id) is not none else []) %}
{% set number = id.lower().removeprefix(explorer.group[0]).strip(' #') %}
-- The {{ explorer.group[1] | safe }} that some text may mean: by their number, by a whole value, and then by the start of one.
with matches as (
    select value, type, is_member, group_id, {{ search.is_whole(meant) }} as is_whole
    from (
{{ part('values') }}
    )
    where {{ search.is_begun(id, meant, state) }}
    order by is_whole desc, value, type, group_id
    limit 2000
),

found as materialized (
    select distinct * from matches
    {% if number.isascii() and number.isdigit() and number | length < 16 %}
    union all
    select null, null, false, group_id, true from {{ ref('current_id') }}({{ number | int }})
    {% endif %}
)

select found.*, "groups".size, excluded.reason
from found
left join (
    from {{ ref('_groups') }} where group_id in (select group_id from found)
) as "groups" using (group_id)
left join {{ ref('_excluded') }} as excluded
    on found.value = cast(excluded.id as varchar) and found.type = excluded.id_type
order by is_whole desc, value nulls first, size desc, type, group_id
limit {{ page_rows + 1 }}
