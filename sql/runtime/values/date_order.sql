{% import 'lib/values.jinja' as values %}
{% import 'lib/value_patterns.jinja' as patterns %}
{% import 'lib/time_checks.jinja' as checks %}
{% set text = 'written' | safe %}
-- One row: how many dates can only be day first, only month first, or need the order at all.
with dates as (
    select distinct left({{ values.text(reading) }}, 10) as written from {{ ref(rows) }}
)

select
    count(case when {{ values.matches(text, patterns.day_first) }} then 1 end) as dmy,
    count(case when {{ values.matches(text, patterns.month_first) }} then 1 end) as mdy,
    count(case when {{ values.matches(text, patterns.maybe_year_first) }} then 1 end) as short,
    count(case when {{ checks.order_matters(text) }} then 1 end) as matters
from dates
