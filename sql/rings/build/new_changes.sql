{% import 'lib/groups.jinja' as groups %}
{% import 'lib/rings.jinja' as rings %}
-- One row per ring that this run changed. The old rings were judged by the earlier settings' rules.
{{ groups.new_changes(ref, run_id, rings.decision(earlier), rings.decision(settings)) }}
