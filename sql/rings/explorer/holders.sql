{% import 'lib/keys.jinja' as lib %}
{% set caseless = state.types | selectattr('ignores_case') | map(attribute='name') | list %}
{% set meant = meanings(id, none) %}
-- The rings that hold a key.
select distinct keys.key_type, rings.*
from {{ ref('keys') }} as keys
inner join {{ ref('rings') }} as rings using (ring_id)
where keys.key_value in (null{% for meaning in meant %}, {{ meaning.id }}{% if caseless %}, lower({{ meaning.id }}){% endif %}{% endfor %})
    and ({{ lib.is_meant('keys.key_value', 'keys.key_type', meant) }}{% if caseless %} or keys.key_type in {{ caseless }}{% endif %})
order by rings.size desc, ring_id
limit {{ page_rows }}
