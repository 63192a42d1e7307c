{# Whether `text` is how DuckDB prints a value of one of the types that a load gives. #}
{% macro prints_back(text, type) -%}
{% if type == 'BOOLEAN' %}
{{ text }} in ('true', 'false')
{%- else %}
(
    cast(try_cast({{ text }} as {{ type | safe }}) as varchar) is not distinct from {{ text }}
    {% if type != 'BIGINT' %}
    and {{ text }} < 'a' and not starts_with({{ text }}, '-i') and {{ text }} != '-nan'
    {% endif %}
)
{%- endif %}
{%- endmacro %}

{# `value`, which has the type `given`, as the type `wanted`; NULL if it is none. Times go to UTC. #}
{% macro converted(value, given, wanted) -%}
{% set zoned = 'TIMESTAMP WITH TIME ZONE' %}
{% if given == wanted %}
{{ value }}
{%- elif given is none %}
cast(null as {{ wanted | safe }})
{%- elif given == 'VARCHAR' and wanted in ('TIMESTAMP', zoned) %}
{% set utc %}
case
    when regexp_matches({{ value }}, ':\d\d(\.\d+)?[-+]\d\d(:?\d\d)?$')
        then make_timestamp(epoch_us(try_cast({{ value }} as timestamptz)))
    else try_cast({{ value }} as timestamp)
end
{% endset %}
{{ converted(utc, 'TIMESTAMP', wanted) }}
{%- elif given in ('TIMESTAMP', 'DATE') and wanted == zoned %}
timezone('UTC', cast({{ value }} as timestamp))
{%- elif given == zoned and wanted.startswith('TIMESTAMP') %}
try_cast(make_timestamp(epoch_us({{ value }})) as {{ wanted | safe }})
{%- elif given.startswith(('STRUCT', 'MAP')) and not given.endswith(']') and wanted == 'VARCHAR' %}
cast(to_json({{ value }}) as varchar)
{%- elif given == 'FLOAT' and wanted == 'DOUBLE' %}
{# Through text, 0.1 stays 0.1. #}
cast(cast({{ value }} as varchar) as double)
{%- elif given == 'VARCHAR' and wanted.endswith('[]') %}
try_cast(try_cast({{ value }} as json) as {{ wanted | safe }})
{%- else %}
try_cast({{ value }} as {{ wanted | safe }})
{%- endif %}
{%- endmacro %}

{# Whether `value` can be stored as `wanted` with nothing lost. #}
{% macro fits(value, given, wanted, from_text) -%}
{% set text %}cast({{ value }} as varchar){% endset %}
{% set stored = converted(value, given, wanted) %}
{% set printed %}cast({{ stored }} as varchar){% endset %}
{% if given == 'VARCHAR' and wanted in ('TIMESTAMP', 'TIMESTAMP WITH TIME ZONE') %}
{{ stored }} is not null and regexp_full_match(
    {{ value }},
    '\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6}0*)?(Z|[-+]\d\d(:?\d\d)?)?)?)?'
)
{%- elif given.startswith(('TIMESTAMP', 'DATE')) and wanted in ('TIMESTAMP', 'TIMESTAMP WITH TIME ZONE') %}
{{ stored }} is not null
{%- elif given == 'VARCHAR' and (wanted.endswith(']') or wanted.startswith(('STRUCT', 'MAP', 'JSON'))) %}
{{ stored }} is not null
{%- elif given == 'DOUBLE' and wanted.endswith(('INT', 'INTEGER')) %}
{# A data frame writes 7 as 7.0 as soon as another value is missing. #}
{{ stored }} = {{ value }} and abs({{ value }}) < 1e15
{%- elif given != 'VARCHAR' and not from_text %}
try_cast({{ stored }} as {{ given | safe }}) = {{ value }}
{%- elif wanted.startswith(('DECIMAL', 'FLOAT')) %}
{# No load gives these types, so the column was declared a quantity: 12.5 is 12.50. #}
regexp_full_match({{ text }}, '-?(0|[1-9]\d*)(\.\d+)?')
and {{ without_trailing_zeros(printed) }} = {{ without_trailing_zeros(text) }}
{%- elif wanted == 'DOUBLE' %}
{{ printed }} in ({{ text }}, {{ text }} || '.0')
{%- elif wanted in ('BOOLEAN', 'UUID') %}
{{ printed }} = lower({{ text }})
{%- else %}
{{ printed }} = {{ text }}
{%- endif %}
{%- endmacro %}

{% macro without_trailing_zeros(number) -%}
regexp_replace({{ number }}, '\.0*$|(\.\d*[1-9])0+$', '\1')
{%- endmacro %}
