{% import 'lib/ids.jinja' as ids %}
{# The condition on a source table's rows that picks those to erase. #}
rowid in (
    select place
    from ({{ mentions }})
    where id = {{ ids.given(id) }}{% if id_type is not none %} and id_type = {{ id_type }}{% endif +%}
)
