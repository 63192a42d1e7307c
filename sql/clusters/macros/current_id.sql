{% import 'lib/groups.jinja' as groups %}
{{ groups.current_id(ref) }}
