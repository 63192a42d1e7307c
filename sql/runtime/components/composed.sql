-- One row per node that gave way in this round or a later one, with its component's smallest node.
{% if is_last %}
select node, reference as label
from {{ ref(pointers) }}
{% else %}
select
    pointers.node,
    coalesce(later.label, pointers.reference) as label
from {{ ref(pointers) }} as pointers
left join {{ ref('labels') }} as later on pointers.reference = later.node

union all

select node, label
from {{ ref('labels') }}
{% endif %}
