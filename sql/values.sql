{#
Numbers and times from a source's column, by a reading from `covey.models.values`. A reading names
only the spellings that its column has, so each column pays for no more than those.
#}
{% import 'placeholders.sql' as placeholders %}
{% import 'values/patterns.sql' as patterns %}

{# A DOUBLE. NULL for a blank. #}
{% macro number(reading) -%}
{% if reading.type == 'DOUBLE' -%}
nullif({{ reading.column | ident }}, cast('nan' as double))
{%- elif reading.notation == 'typed' and reading.type != 'FLOAT' -%}
cast({{ reading.column | ident }} as double)
{%- else -%}
{#- Through text, the FLOAT 0.9 is the DOUBLE 0.9 and not a little less. -#}
case when not {{ is_blank(reading) }} then try_cast({{ plain_digits(reading) }} as double) end
{%- endif %}
{%- endmacro %}

{# A number with all its digits, by a reading from `read_exact_number`. A DOUBLE has only 15. #}
{% macro exact_number(reading) -%}
{% if reading.decimals is none -%}
{{ number(reading) }}
{%- else -%}
case when not {{ is_blank(reading) }} then cast({{ plain_digits(reading) }} as decimal(38, {{ reading.decimals }})) end
{%- endif %}
{%- endmacro %}

{# A number's text with a decimal point, and without currency signs or thousands separators. #}
{% macro plain_digits(reading) -%}
{% if reading.notation == 'point' -%}
translate({{ swapped(text(reading), '[^0-9eE.+−-]', '') }}, '−', '-')
{%- elif reading.notation == 'comma' -%}
translate({{ swapped(text(reading), '[^0-9eE,+−-]', '') }}, ',−', '.-')
{%- elif reading.type == 'BOOLEAN' -%}
cast(cast({{ reading.column | ident }} as integer) as varchar)
{%- else -%}
{{ text(reading) }}
{%- endif %}
{%- endmacro %}

{# A whole number that sorts like the time, to the finest unit that the column has. #}
{% macro ticks(reading) -%}
{% if reading.type == 'TIMESTAMP_NS' and engine == 'duckdb' -%}
epoch_ns({{ reading.column | ident }})
{%- elif reading.form == 'epoch' and reading.unit == 'ns' -%}
try_cast({{ text(reading) }} as decimal(30, 0))
{%- else -%}
epoch_us({{ time(reading) }})
{%- endif %}
{%- endmacro %}

{# A TIMESTAMP in UTC. NULL for a blank. #}
{% macro time(reading) -%}
{% set column = reading.column | ident %}
{% if reading.form == 'typed' -%}
{% if reading.type == 'TIMESTAMP WITH TIME ZONE' and engine == 'duckdb' -%}
make_timestamp(epoch_us({{ column }}))
{%- else -%}
cast({{ column }} as timestamp)
{%- endif %}
{%- elif reading.form == 'epoch' -%}
{{ from_microseconds(epoch_microseconds(reading)) }}
{%- elif 'offset' in reading.spellings or 'half_days' in reading.spellings -%}
{% set microseconds -%}
{% if engine == 'spark' %}unix_micros{% else %}epoch_us{% endif %}({{ local_time(reading) }})
{%- if 'half_days' in reading.spellings %} + 3600000000 * {{ half_day_hours(year_first(reading)) }}{% endif %}
{%- if 'offset' in reading.spellings %} - 60000000 * {{ offset_minutes(reading) }}{% endif %}
{%- endset %}
{{ from_microseconds(microseconds) }}
{%- else -%}
{{ local_time(reading) }}
{%- endif %}
{%- endmacro %}

{% macro text(reading) -%}
{% if reading.type == 'VARCHAR' %}{{ reading.column | ident }}{% else %}cast({{ reading.column | ident }} as varchar){% endif %}
{%- endmacro %}

{# Whether a value is missing: NULL, spaces, or a placeholder. Few of those start with a digit. #}
{% macro is_blank(reading) -%}
{% set trimmed %}trim({{ text(reading) }}){% endset %}
case
    when {{ reading.column | ident }} is null then true
    when ascii({{ text(reading) }}) between 48 and 57 and {{ text(reading) }} not like '0000%' then false
    else {{ trimmed }} = '' or {{ placeholders.is_placeholder(trimmed) }}
end
{%- endmacro %}

{% macro matches(value, pattern) -%}
regexp_matches({{ value }}, {{ pattern }})
{%- endmacro %}

{# `value` with each match replaced. `$1` stands for the first group. #}
{% macro swapped(value, pattern, replacement) -%}
regexp_replace({{ value }}, {{ pattern }}, {{ replacement if engine == 'spark' else replacement.replace('$', '\\') }}, 'g')
{%- endmacro %}

{% macro from_microseconds(value) -%}
{% if engine == 'spark' %}timestamp_micros{% else %}make_timestamp{% endif %}({{ value }})
{%- endmacro %}

{% macro epoch_microseconds(reading) -%}
{% set scale = {'s': 1000000, 'ms': 1000, 'us': 1}.get(reading.unit) %}
{% if reading.unit == 'ns' -%}
try_cast(floor(try_cast({{ text(reading) }} as decimal(30, 0)) * 0.001) as bigint)
{%- elif reading.unit == 'days' -%}
{#- Day 25569 is 1 January 1970. An export's few decimals are good for whole seconds only. -#}
try_cast(round((try_cast({{ text(reading) }} as double) - 25569) * 86400) as bigint) * 1000000
{%- elif reading.type in ('INTEGER', 'BIGINT') -%}
cast({{ reading.column | ident }} as bigint) * {{ scale }}
{%- else -%}
try_cast(round(try_cast({{ text(reading) }} as double) * {{ scale }}) as bigint)
{%- endif %}
{%- endmacro %}

{# The time on the writer's clock, before any half day or offset is applied. #}
{% macro local_time(reading) -%}
{% if reading.form == 'iso' and 'offset' in reading.spellings -%}
try_cast({{ swapped(text(reading), patterns.iso_offset, '') }} as timestamp)
{%- elif reading.form == 'iso' -%}
try_cast({{ text(reading) }} as timestamp)
{%- elif 'zone' in reading.spellings or 'offset' in reading.spellings or 'half_days' in reading.spellings -%}
try_cast({{ swapped(year_first(reading), patterns.after_clock, '$1') }} as timestamp)
{%- else -%}
try_cast({{ year_first(reading) }} as timestamp)
{%- endif %}
{%- endmacro %}

{# The text in lower case, with its date rewritten as year-month-day. #}
{% macro year_first(reading) -%}
{% set rewritten = namespace(text=none) %}
{% set rewritten.text %}lower({{ text(reading) }}){% endset %}
{% for spelling, pattern, replacement in patterns.rewrites %}
{% if spelling in reading.spellings or spelling == reading.order %}
{% set rewritten.text = swapped(rewritten.text, pattern, replacement) %}
{% endif %}
{% endfor %}
{% if 'month_names' in reading.spellings %}
{% for month in patterns.months %}
{% set rewritten.text %}replace({{ rewritten.text }}, {{ month }}, {{ loop.index | string }}){% endset %}
{% endfor %}
{% endif %}
{{ rewritten.text }}
{%- endmacro %}

{% macro half_day_hours(value) -%}
case
    when {{ matches(value, patterns.afternoon) }} then 12
    when {{ matches(value, patterns.after_midnight) }} then -12
    else 0
end
{%- endmacro %}

{% macro offset_minutes(reading) -%}
{% if reading.form == 'iso' %}
{# The usual spelling is read by position, at a fraction of a pattern's cost. #}
{% set usual %}right({{ text(reading) }}, 6){% endset %}
case
    when {{ usual }} like '+__:__' then {{ minutes(usual, 1) }}
    when {{ usual }} like '-__:__' then {{ minutes(usual, -1) }}
    else 0
end
{%- else %}
{% set written %}regexp_extract({{ year_first(reading) }}, {{ patterns.offset }}, 1){% endset %}
{{ signed_minutes(written) }}
{%- endif %}
{%- endmacro %}

{% macro minutes(offset, sign) -%}
{{ sign }} * (60 * try_cast(substring({{ offset }}, 2, 2) as bigint) + try_cast(right({{ offset }}, 2) as bigint))
{%- endmacro %}

{# `+02`, `+2`, `-0530` or `-05:30` in minutes, and 0 for nothing. #}
{% macro signed_minutes(offset) -%}
{% set hhmm %}try_cast(replace({{ swapped(offset, '^([-+][0-9]{1,2})$', '$1:00') }}, ':', '') as bigint){% endset %}
{# 100h + m becomes 60h + m, and the remainder keeps the sign. #}
coalesce(cast((60 * {{ hhmm }} + 40 * ({{ hhmm }} % 100)) / 100 as bigint), 0)
{%- endmacro %}
