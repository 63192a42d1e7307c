{% import 'lib/groups.jinja' as groups %}
{% if source %}
{{ groups.source_rows('ring_id', ref, columns) }}
{% endif %}
