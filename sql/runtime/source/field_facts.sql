{% import 'lib/fields.jinja' as fields %}
{% import 'lib/placeholders.jinja' as placeholders %}
{% set field = columns.field(key) %}
{% set text %}trim(cast({{ fields.value(field) }} as varchar)){% endset %}
-- One row: how many rows have a field of JSON, and examples of what can't be read as one value.
with found as (
    select {{ text }} as written, {{ fields.json_text(field) }} as value
    from {{ ref(rows) }}
)

select
    count(value) as filled,
    min(case when value like '[_%]' and array_length({{ fields.items('value' | safe) }}) > 0 then value end) as a_list,
    min(case
        when value is not null or written = '' then null
        when not {{ fields.is_json('written' | safe) }} and not {{ placeholders.is_placeholder('written' | safe) }} then written
    end) as not_json,
    max(case when starts_with(written, '{') and written <> '{}' then written end) as example
from found
