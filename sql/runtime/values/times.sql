{% import 'lib/values.jinja' as values %}
-- One row per row: its time.
select {{ values.time(reading) }} as moment from {{ ref(rows) }}
