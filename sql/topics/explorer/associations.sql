{% import 'lib/topics.jinja' as topics %}
-- The strongest associations{% if tags %} of some tags{% else %}, each in its order of higher confidence{% endif %}.
from {{ ref('associations') }}
where lift > 1{% if tags %} and list_contains({{ tags[:20] }}, cast(tag as varchar)){% endif +%}
qualify row_number() over (partition by least(tag, other_tag), greatest(tag, other_tag) order by confidence desc, tag) = 1
order by {{ topics.strength() }} desc, tag, other_tag
limit 10
