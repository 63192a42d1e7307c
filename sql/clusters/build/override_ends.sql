{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/ids.jinja' as ids %}
{% import 'lib/overrides.jinja' as overrides %}
-- One row per ID that an end of an override may mean, with the node that the ID would have.
with meant as (
    select *, {{ ids.argument('id', true) if state.integer_ids else 'id' | safe }} as member_id
    from ({{ overrides.meanings(ref('given_overrides'), state.spellings) }}) as meanings
)

select
    *,
    case
        when member_id is not null and id_type = {{ clusters.type_of('id_type', settings) }}
        then {{ clusters.node('member_id', 'id_type', settings, state) }}
    end as node
from meant
