{% import 'lib/time_checks.jinja' as checks %}
-- One row: how many values the reading can't make a time of.
select count(*) as unreadable from {{ ref(rows) }} where {{ checks.is_unreadable(reading) }}
