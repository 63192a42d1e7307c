{#
When two IDs are equal. They are compared exactly, byte for byte, with three exceptions:

- spaces at either end are dropped, and what is then empty is NULL;
- a whole number that was written as a float is that number: `7.0` is `7`, and R's `1e+05` is `100000`.
  A data frame turns integers into floats as soon as one is missing. `007` and `7.10` stay as they are;
- a column's collation, such as NOCASE, means nothing.

`integer` says whether the model's IDs are BIGINT or VARCHAR: see `covey.models.ids`.
#}
{% import 'dialect.sql' as dialect %}
{% import 'fields.sql' as fields %}
{% import 'placeholders.sql' as placeholders %}

{% set with_zero_fraction = '^-?(0|[1-9][0-9]*)[.]0+$' %}
{# `1e5` has neither a point nor a plus, and may well be hexadecimal. #}
{% set with_exponent = '^-?[1-9]([.][0-9]+[eE][+]?|[eE][+])[0-9]{1,2}$' %}

{# The SQL type of the model's IDs. #}
{% macro type(integer) %}{% if integer %}bigint{% else %}varchar{% endif %}{% endmacro %}

{# An expression of the given DuckDB type as an ID. #}
{% macro clean(value, value_type, integer) -%}
{% if integer -%}
try_cast({{ value }} as bigint)
{%- elif value_type in ('FLOAT', 'DOUBLE') -%}
coalesce({{ whole_number(value) }}, nullif(lower(cast({{ value }} as varchar)), 'nan'))
{%- elif value_type.endswith(('INT', 'INTEGER')) -%}
cast({{ value }} as varchar)
{%- elif value_type == 'VARCHAR' -%}
{{ dialect.without_collation(from_text(value)) }}
{%- elif value_type == 'JSON' -%}
{% set text %}json_extract_string({{ value }}, '$'){% endset %}
{{ clean_once(text) }}
{%- else -%}
{% set text %}cast({{ value }} as varchar){% endset %}
{{ from_text(text) }}
{%- endif %}
{%- endmacro %}

{# Trimming and patterns cost more than the rest of a scan, so only values that may need them get them. #}
{% macro from_text(text) -%}
case
    when ascii({{ text }}) <= 32 or {{ text }} like '% ' then {{ respelled(text) }}
    when ascii({{ text }}) > 57 or not (contains({{ text }}, '.') or contains({{ text }}, '+')) then {{ text }}
    when {{ text }} like '%.%.%' then {{ text }}
    else {{ respelled(text) }}
end
{%- endmacro %}

{% macro respelled(text) -%}
{% set trimmed %}trim({{ text }}, ' '){% endset %}
{% set number %}try_cast({{ trimmed }} as double){% endset %}
case
    when regexp_matches({{ trimmed }}, {{ with_zero_fraction }}) then regexp_replace({{ trimmed }}, '^-(0)[.]0+$|[.]0+$', {{ dialect.first_group() }}, 'g')
    when regexp_matches({{ trimmed }}, {{ with_exponent }}) then coalesce({{ whole_number(number) }}, lower({{ trimmed }}))
    when strlen({{ trimmed }}) > 0 then {{ trimmed }}
end
{%- endmacro %}

{# A float's digits, or NULL where it has a fraction or is no BIGINT. #}
{% macro whole_number(float) -%}
case when {{ float }} = try_cast({{ float }} as bigint) then cast(cast({{ float }} as bigint) as varchar) end
{%- endmacro %}

{# As `clean`, for a text that is slow to work out, which `clean` would do several times over. #}
{% macro clean_once(text) -%}
list_transform([{{ text }}], lambda found: {{ clean('found' | safe, 'VARCHAR', false) }})[1]
{%- endmacro %}

{# A column, or a field of one, as an ID. `columns` is `columns` or `node_columns` in a step. #}
{% macro column(name, columns, integer) -%}
{% set field = columns.field(name) %}
{% if field.type == 'JSON' -%}
{{ clean_once(fields.json_text(field)) }}
{%- else -%}
{{ clean(fields.value(field), field.type, integer) }}
{%- endif %}
{%- endmacro %}

{# The same for a node of a graph. `unknown` may be a node's name, but MySQL's `\N` is a blank. #}
{% macro node(name, columns, integer) -%}
{% if columns[name] == 'VARCHAR' -%}
case when not list_contains({{ placeholders.marks }}, {{ name | ident }}) then {{ column(name, columns, integer) }} end
{%- else -%}
{{ column(name, columns, integer) }}
{%- endif %}
{%- endmacro %}

{# A text that the user gave, such as the value of --block, as a text ID. #}
{% macro given(text) -%}
{% if text[:1] in ' -0123456789' or text.endswith(' ') %}{{ respelled(text) }}{% else %}{{ text }}{% endif %}
{%- endmacro %}

{# A stored macro's argument, of any type, as an ID. NULL where it can't be one: '007' is not 7. #}
{% macro argument(value, integer) -%}
{% set text %}cast({{ value | safe }} as varchar){% endset %}
{% if integer -%}
{% set id = respelled(text) %}
case
    when cast(try_cast({{ text }} as bigint) as varchar) = {{ text }} then try_cast({{ text }} as bigint)
    when regexp_matches({{ id }}, '^(0|-?[1-9][0-9]*)$') then try_cast({{ id }} as bigint)
end
{%- else -%}
{{ dialect.without_collation(respelled(text)) }}
{%- endif %}
{%- endmacro %}
