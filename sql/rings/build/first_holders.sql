-- One row per record. For each plain type, `first_N` is the first record that holds the same key: the
-- record itself where the key links nobody. For each other type, `keys_N` is how many keys it has.
select
    {% for type in state.types %}
    {% set keys %}records.{{ type.field | ident }}{% endset %}
    {% if type.is_plain %}
    case when {{ keys }} is not null then coalesce(keys_{{ loop.index0 }}.first_node, records.node) end as first_{{ loop.index0 }},
    {% else %}
    cast({% if type.is_list %}array_length({{ keys }}){% else %}{{ keys }} is not null{% endif %} as integer) as keys_{{ loop.index0 }},
    {% endif %}
    {% endfor %}
    records.node,
    records.id,
    records.event_time
from {{ ref('records') }} as records
{% for type in state.types %}
{% if type.is_plain %}
left join (
    select value, first_node from {{ ref('shared_keys') }} where type = {{ loop.index0 }} and reason is null
) as keys_{{ loop.index0 }} on records.{{ type.field | ident }} = keys_{{ loop.index0 }}.value
{% endif %}
{% endfor %}
