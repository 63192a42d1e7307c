{#
Reads a field inside a column, as in `--key traits.email`. `field` is a `covey.models.fields.Field`:
first its `members` are taken from structs, and then its `json_path` from JSON.
#}

{# The column, or the member of a struct in it. #}
{% macro value(field) -%}
{% set found = namespace(sql=field.column | ident) %}
{% for member in field.members %}
{% set found.sql %}struct_extract({{ found.sql }}, {{ member }}){% endset %}
{% endfor %}
{% if field.holder.startswith('MAP') %}to_json({{ found.sql }}){% else %}{{ found.sql }}{% endif %}
{%- endmacro %}

{# A field of JSON as text: a string without its quotes, and anything else as JSON. #}
{% macro json_text(field) -%}
{% if engine == 'spark' -%}
get_json_object({{ value(field) }}, {{ field.spark_path }})
{%- else -%}
case when json_valid({{ value(field) }}) then json_extract_string({{ value(field) }}, {{ field.pointer }}) end
{%- endif %}
{%- endmacro %}

{# The same as a list of texts: the items of a JSON list, or else the one value. #}
{% macro json_texts(field) -%}
list_transform([{{ json_text(field) }}], lambda found: coalesce({{ items('found' | safe) }}, [found]))[1]
{%- endmacro %}

{# The items of a text that is a JSON list, or NULL. #}
{% macro items(text) -%}
{% if engine == 'spark' -%}
case when {{ text }} like '[%' then from_json({{ text }}, 'array<string>') end
{%- else -%}
case when {{ text }} like '[%' and json_valid({{ text }}) then json_extract_string({{ text }}, '$[*]') end
{%- endif %}
{%- endmacro %}

{% macro is_json(text) -%}
{% if engine == 'spark' %}get_json_object({{ text }}, '$') is not null{% else %}json_valid({{ text }}){% endif %}
{%- endmacro %}
