{% import 'lib/rings.jinja' as rings %}
-- The largest rings.
select
    group_id as ring_id,
    size,
    root_id
    {%- for type in state.types[:6] %},
    {{ type.count | ident }}
    {%- endfor %}
    {%- for total in state.totals[:4] %},
    {{ total.name | ident }}
    {%- endfor %}
    {%- if state.rules %},
    {{ rings.decision(settings) }} as decision
    {%- endif +%}
from {{ ref('_groups') }}
order by size desc, group_id
limit 5
