{% import 'lib/values.jinja' as values %}
{% import 'lib/value_patterns.jinja' as patterns %}
-- One row: for each way to spell a time, how many shapes of value have it. A shape is a value with
-- 9 for each digit, so the patterns run on a few shapes and not on every row.
with shapes as (
    select distinct translate({{ values.text(reading) }}, '012345678', '999999999') as shape
    from {{ ref(rows) }}
)

select
    {% for name, pattern in patterns.spellings.items() %}
    count(case when {{ values.matches('shape' | safe, pattern) }} then 1 end) as {{ name | ident }}{% if not loop.last %},{% endif %}

    {% endfor %}
from shapes
