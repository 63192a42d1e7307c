{% import 'lib/profiles.jinja' as profiles %}
{% if source and settings.profile %}
{{ profiles.view('ring_id', ref, settings, state, columns) }}
{% endif %}
