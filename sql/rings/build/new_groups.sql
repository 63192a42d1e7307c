{% set types = range(state.types | length) %}
-- One row per label: the ring's size, root, times and number of distinct keys of each type.
--
-- count(distinct) per ring is slow, so keys are counted in two other ways. A key of a plain type
-- counts once, on its first record. For other types, and for excluded keys, count the uses and
-- subtract the repeats: orders with the cards A, A and B have 3 uses and 1 repeat, so 2 cards.
with repeats as (
    select coalesce(labels.label, keys.first_node) as label, keys.type, keys.records - 1 as repeats
    from {{ ref('shared_keys') }} as keys
    left join {{ ref('labels') }} as labels on keys.first_node = labels.node
    where keys.reason is null and (
        false
        {% for type in types if state.types[type].is_list and state.types[type].duration is none %}
        or keys.type = {{ type }}
        {% endfor %}
    )

    union all

    select
        coalesce(labels.label, uses.node),
        uses.type,
        count(*) - case when uses.reason = 'placeholder' then 0 else 1 end
    from {{ ref('scattered_uses') }} as uses
    left join {{ ref('labels') }} as labels on uses.node = labels.node
    group by coalesce(labels.label, uses.node), uses.type, uses.value, uses.reason
),

terms as (
    select
        coalesce(labels.label, holders.node) as label,
        {% for type in types %}
        {% if state.types[type].is_plain %}case when first_{{ type }} = holders.node then 1 else 0 end as {% endif %}keys_{{ type }},
        {% endfor %}
        id,
        event_time
    from {{ ref('first_holders') }} as holders
    left join {{ ref('labels') }} as labels on holders.node = labels.node

    union all

    select
        label,
        {% for type in types %}
        cast(case when type = {{ type }} then -repeats else 0 end as integer),
        {% endfor %}
        null,
        null
    from repeats
),

totals as (
    select
        label,
        count(id) as size,
        {% for type in state.types %}
        cast(sum(keys_{{ loop.index0 }}) as bigint) as {{ type.count | ident }},
        {% endfor %}
        {% if settings.time %}
        coalesce(
            (min({'at': event_time, 'id': id}) filter (where event_time is not null)).id, min(id)
        ) as root_id,
        min(event_time) as first_time,
        max(event_time) as last_time
        {% else %}
        min(id) as root_id,
        cast(null as timestamp) as first_time,
        cast(null as timestamp) as last_time
        {% endif %}
    from terms
    group by label
)

{% if settings.expire %}
select totals.*, expiries.next_expiry
from totals
left join (
    select labels.label, min(pointers.expires_at) as next_expiry
    from {{ ref('key_pointers') }} as pointers
    inner join {{ ref('labels') }} as labels on pointers.high = labels.node
    group by labels.label
) as expiries on totals.label = expiries.label
{% else %}
select * from totals
{% endif %}
