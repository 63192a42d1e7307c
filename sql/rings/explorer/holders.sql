{% set caseless = state.types | selectattr('ignores_case') | map(attribute='name') | list %}
{% set key = as_key(id) %}
-- The rings that hold a key.
select distinct keys.key_type, rings.*
from {{ ref('keys') }} as keys
inner join {{ ref('rings') }} as rings using (ring_id)
{% if caseless %}
where keys.key_value in ({{ key }}, lower({{ key }}))
    and (keys.key_value = {{ key }} or keys.key_type in {{ caseless }})
{% else %}
where keys.key_value = {{ key }}
{% endif %}
order by rings.size desc, ring_id
limit {{ page_rows }}
