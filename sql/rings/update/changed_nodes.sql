{% import 'lib/dialect.jinja' as dialect %}
{% set fields = state.types | map(attribute='field') | map('ident') | list %}
{% set texts = [] %}
{% for field in fields %}
{% set text %}cast({{ field }} as varchar){% endset %}
{% set _ = texts.append(text) %}
{% endfor %}
{% set content = dialect.hash64(['event_time' | safe] + fields + state.value_fields | map('ident') | list, texts) %}
-- One row per record that came, went or changed.
with versions as (
    select node, {{ content }} as content, 1 as sign from {{ ref('current_records') }}
    union all
    select node, {{ content }}, -1 from {{ ref('_members') }}
)

select distinct node
from versions
group by node, content
having sum(sign) <> 0
