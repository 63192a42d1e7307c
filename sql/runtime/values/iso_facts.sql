{% import 'lib/values.jinja' as values %}
{% import 'lib/time_checks.jinja' as checks %}
{% set text = values.text(reading) %}
-- One row: whether a column is all ISO times, and whether any has an offset.
select
    count(case when {{ checks.is_unreadable(reading) }} then 1 end) as unreadable,
    count(case when {{ text }} like '%+__:__' or {{ text }} like '%:__%-__:__' then 1 end) as offsets,
    count(case when not {{ values.is_blank(reading) }} then 1 end) as filled
from {{ ref(rows) }}
