{% import 'lib/profiles.jinja' as profiles %}
{% if source and settings.profile %}
{{ profiles.view('cluster_id', ref, settings, state, columns) }}
{% endif %}
