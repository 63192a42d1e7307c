{% import 'lib/clusters.jinja' as clusters %}
{% set sides = range(settings.sides | length) %}
{% if source %}
-- One row per row of the source, with the cluster of its first ID that has one.
select
    coalesce({% for n in sides %}members_{{ n }}.group_id{% if not loop.last %}, {% endif %}{% endfor %}) as _covey_group,
    source.* exclude ({% for n in sides %}_covey_id_{{ n }}, _covey_type_{{ n }}{% if not loop.last %}, {% endif %}{% endfor %})
from (
    select
        {% for side in settings.sides %}
        {{ clusters.side_id(side, settings, columns, state.integer_ids) }} as _covey_id_{{ loop.index0 }},
        {{ clusters.side_type(side, columns) }} as _covey_type_{{ loop.index0 }},
        {% endfor %}
        *
    from {{ source }}
) as source
{% for n in sides %}
left join {{ ref('_members') }} as members_{{ n }}
    on source._covey_id_{{ n }} = members_{{ n }}.id
    and members_{{ n }}.id_type = {% if settings.pair_types %}source._covey_type_{{ n }}{% else %}{{ settings.sides[n].type }}{% endif +%}
{% endfor %}
{% endif %}
