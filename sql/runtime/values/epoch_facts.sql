{% import 'lib/values.jinja' as values %}
{% import 'lib/number_checks.jinja' as checks %}
-- One row: the range of a column's numbers, and how many of its values are something else.
with numbers as (
    select
        {{ checks.is_blank(reading) }} as is_blank,
        case when {{ checks.is_readable(reading) }} then {{ values.number(reading) }} end as number
    from {{ ref(rows) }}
)

select
    count(number) as numbers,
    count(case when number is null and not is_blank then 1 end) as others,
    min(case when number <> 0 then abs(number) end) as smallest,
    max(abs(number)) as largest
from numbers
