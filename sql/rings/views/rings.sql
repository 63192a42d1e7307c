{% import 'lib/rings.jinja' as rings %}
select
    group_id as ring_id,
    root_id,
    size,
    first_time,
    last_time,
    {% for type in state.types %}
    {{ type.count | ident }},
    {% endfor %}
    {{ rings.decision(settings) }} as decision,
    cast({{ (settings.halt + settings.review) | list }} as varchar[])[fired] as rule
from {{ ref('_groups') }}
