{% import 'lib/groups.jinja' as groups %}
{% if source %}
{{ groups.source_rows('cluster_id', ref, columns) }}
{% endif %}
