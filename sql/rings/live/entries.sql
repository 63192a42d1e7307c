{% import 'lib/dialect.jinja' as dialect %}
{% import 'lib/groups.jinja' as groups %}
{% import 'lib/rings_measures.jinja' as measures %}
{% macro number(key, type) -%}
{% set salted %}{{ salt + type.field }} || {{ key }}{% endset %}
{% set hashed = dialect.hash64([salted], [key]) %}
{% set reason = groups.exclusion_reason(key, type.name, settings, state) %}
case when {{ key }} is not null then
    xor({{ hashed }}, case coalesce({{ reason }}, '') when '' then 0 when 'blocked' then -1 end)
end
{%- endmacro %}
-- One row per record, as the index takes it. A key becomes a hash, which is negative if it is blocked,
-- or NULL for a placeholder.
select
    node,
    id,
    {% for type in state.types %}
    {% if type.is_list %}
    list_transform({{ type.field | ident }}, lambda item: {{ number('item' | safe, type) }}) as {{ type.field | ident }},
    {% else %}
    {{ number(type.field | ident, type) }} as {{ type.field | ident }},
    {% endif %}
    {% endfor %}
    {% for measure in state.get('measures', []) %}
    {{ measures.for_kernel(measure) }} as {{ measure.field | ident }},
    {% endfor %}
    {% if settings.label %}
    case when is_fraud then coalesce(epoch_us(known_at), {{ always }}) end as fraud_from,
    {% endif %}
    {% if are_stored %}
    group_id,
    held_since,
    {% else %}
    {% include 'lib/rings_is_unnamed.jinja' %}
    {% for measure in state.get('measures', []) %}
    or not coalesce(abs(records.{{ measure.field | ident }}) < {{ max_measured }}, true)
    {% endfor %} as is_unfit,
    {% endif %}
    epoch_us(event_time) as micros
from {{ records }} as records
{% if are_stored and (settings.within or settings.expire) %}
order by micros
{% endif %}
