-- One row per key that a guard keeps from linking, with the number of records on it.
select
    value as id,
    case type{% for type in state.types %} when {{ loop.index0 }} then {{ type.name }}{% endfor %} end as id_type,
    reason,
    records as link_count
from {{ ref('shared_keys') }}
where reason is not null
