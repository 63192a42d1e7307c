{% import 'lib/values.jinja' as values %}
-- One row per row: its number.
select {{ values.number(reading) }} as number from {{ ref(rows) }}
