{% import 'lib/rings.jinja' as rings %}
{% set inside %}(from {{ ref('_members') }} where group_id = (select group_id from {{ ref('whole_ring') }})){% endset %}
{% set joining %}(from {{ ref('grouped_records') }} where label = (select label from {{ ref('whole_ring') }})){% endset %}
{% macro place(ring) -%}
{'at': coalesce({{ ring | safe }}.first_time, 'infinity'), 'id': {{ ring | safe }}.root_id}
{%- endmacro %}
-- The rows of `new_groups`, where that of the records that join the whole ring now includes it.
-- A key that both sides hold counts once. `next_expiry` may be too early, which does no harm.
select * from {{ ref('new_groups') }} anti join {{ ref('whole_ring') }} using (label)

union all by name

select
    label,
    new.size + whole.size as size,
    {% for type in state.types %}
    new.{{ type.count | ident }} + whole.{{ type.count | ident }} - (
        select count(distinct value)
        from ({{ rings.uses(inside, type) }})
        where value in (
            select value from ({{ rings.uses(joining, type) }})
            except
            select id from {{ ref('_excluded') }} where id_type = {{ type.name }} and reason = 'placeholder'
        )
    ) as {{ type.count | ident }},
    {% endfor %}
    {% if settings.expire %}
    least(new.next_expiry, whole.next_expiry, (select min(expires_at) from {{ ref('attached') }})) as next_expiry,
    {% endif %}
    least({{ place('new') }}, {{ place('whole') }}).id as root_id,
    least(new.first_time, whole.first_time) as first_time,
    greatest(new.last_time, whole.last_time) as last_time
from {{ ref('new_groups') }} as new
inner join {{ ref('whole_ring') }} as whole using (label)
