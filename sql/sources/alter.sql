{% from 'lib/column_types.jinja' import converted %}
alter table {{ table }}
{% if change == 'add' %}
add column {{ name | ident }} {{ type | safe }}
{% else %}
alter column {{ name | ident }} type {{ type | safe }} using {{ converted(name | ident, given, type) }}
{% endif %}
