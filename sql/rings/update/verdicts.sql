{% import 'lib/rings.jinja' as rings %}
-- One row per touched key, with its new number of records and the guards' verdict on it.
with counted as (
    select
        keys.*,
        cast(coalesce(keys.old_count, stored.records, 0) + keys.gained - keys.lost as bigint) as records
    from {{ ref('touched_keys') }} as keys
    left join (
        select key_type, value, count(*) as records from {{ ref('stored_uses') }} group by all
    ) as stored on keys.key_type = stored.key_type and keys.value = stored.value
)

select
    value as id,
    key_type as id_type,
    {{ rings.reason('value', 'key_type' | safe, 'records', settings, state) }} as reason,
    records as link_count,
    old_reason,
    gained
from counted
