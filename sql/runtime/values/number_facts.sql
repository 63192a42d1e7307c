{% import 'lib/values.jinja' as values %}
{% import 'lib/number_checks.jinja' as checks %}
-- One row: how a column fares when it is read in one notation.
with numbers as (
    select
        {{ checks.is_blank(reading) }} as is_blank,
        case when {{ checks.is_readable(reading) }} then {{ values.number(reading) }} end as number,
        {% if reading.notation == 'plain' %}
        {# Such as 1.200, which may be a thousand and two hundred. #}
        {{ values.text(reading) }} like '%_.___' and {{ values.text(reading) }} not like '0%'
        {% else %}
        false
        {% endif %}
            as may_be_grouped
    from {{ ref(rows) }}
)

select
    count(case when is_blank then 1 end) as blank,
    count(case when number is null and not is_blank then 1 end) as unreadable,
    count(case when number < 0 then 1 end) as negative,
    count(case when number <> floor(number) then 1 end) as fractional,
    count(case when number <> floor(number) and not may_be_grouped then 1 end) as surely_fractional,
    count(case when number >= 100 and not may_be_grouped then 1 end) as hundreds
from numbers
