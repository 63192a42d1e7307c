{% import 'lib/groups.jinja' as groups %}
-- One row per cluster that this run changed.
{{ groups.new_changes(ref, run_id) }}
