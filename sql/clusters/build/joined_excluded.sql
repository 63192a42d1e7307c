{% import 'lib/overrides.jinja' as overrides %}
-- One row: how many IDs are both excluded and, by a join, members.
select count(*) as ids from {{ overrides.joined_excluded(ref) }} as joined
