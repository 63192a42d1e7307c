{% import 'lib/ids.jinja' as ids %}
{# Whether a row of the source belongs to the record of a given ID. #}
{% set integer = state.integer_ids and types[settings.id].endswith(('INT', 'INTEGER')) %}
{% set given %}{{ record_id }}{% endset %}
{{ ids.column(settings.id, types, integer) }} = {{ ids.argument(given, integer) }}
