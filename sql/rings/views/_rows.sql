{% import 'lib/ids.jinja' as ids %}
{% import 'lib/rings.jinja' as rings %}
{% set checked = [] if settings.id else state.types %}
{% if source %}
-- One row per row of the source, with the ring of its record. Without --id, deleting a row moves
-- the later ones to other numbers until the next refresh. So there the keys must match too.
select
    members.group_id as _covey_group,
    source.* exclude (_covey_id{% for type in checked %}, _covey_keys_{{ loop.index }}{% endfor %})
from (
    select
        {% if settings.id %}{{ ids.column(settings.id, columns, state.integer_ids) }}{% else %}row_number() over (){% endif %} as _covey_id,
        {% for type in checked %}
        {{ rings.row_keys(type, settings, columns) }} as _covey_keys_{{ loop.index }},
        {% endfor %}
        *
    from {{ source }}
) as source
left join {{ ref('_members') }} as members
    on source._covey_id = members.id
    {% for type in checked %}
    and source._covey_keys_{{ loop.index }} is not distinct from members.{{ type.field | ident }}
    {% endfor %}
{% endif %}
