{% import 'lib/keys.jinja' as keys %}
{% import 'lib/overrides.jinja' as overrides %}
-- Deletes a model's overrides that name the erased ID, in any spelling.
delete from covey.overrides
where model = {{ model }} and override_id in (
    select override_id
    from ({{ overrides.meanings(given, erasing.state.get('spellings', [])) }})
    where {{ keys.is_meant('id', 'id_type', meanings) }}{% if id_type is not none %} and id_type = {{ id_type }}{% endif +%}
)
