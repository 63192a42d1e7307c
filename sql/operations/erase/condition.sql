{% import 'lib/keys.jinja' as keys %}
{# The condition on a source table's rows that picks those to erase. #}
rowid in (
    select place
    from ({{ mentions }})
    where {{ keys.is_meant('id', 'id_type', meanings) }}{% if id_type is not none %} and id_type = {{ id_type }}{% endif +%}
)
