{#
What sqlglot can't carry from DuckDB to Spark, or carries wrongly. Steps use these macros and
otherwise keep to SQL that means the same on both.
#}

{# A BIGINT hash of some values. `texts` are those of them that may be long text. #}
{% macro hash64(values, texts=[]) -%}
{% if engine == 'spark' -%}
xxhash64({% for value in values %}{{ value }}, {{ value }} is null{% if not loop.last %}, {% endif %}{% endfor %})
{%- else -%}
{#- DuckDB's hash lets a change to a text's 8th byte cancel one to its 16th, so each text is also
    hashed at an offset. The outer call stirs the parts, which are only XORed together. -#}
cast(hash(hash({{ values | join(', ') }}{% for text in texts %}, '....' || {{ text }}{% endfor %})) >> 1 as bigint)
{%- endif %}
{%- endmacro %}

{# A value as text that is compared and hashed byte by byte, whatever its column's collation. #}
{% macro exact_text(value) -%}
{% if engine == 'spark' %}cast({{ value }} as varchar){% else %}(cast({{ value }} as varchar) collate "binary"){% endif %}
{%- endmacro %}

{# A sum of BIGINTs that can't overflow. #}
{% macro wide_sum(value) -%}
{% if engine == 'spark' %}sum(cast({{ value }} as decimal(38, 0))){% else %}sum({{ value }}){% endif %}
{%- endmacro %}

{# A BIGINT that differs on each row of a stored step, and means nothing else. #}
{% macro serial() -%}
{% if engine == 'spark' %}monotonically_increasing_id(){% else %}row_number() over (){% endif %}
{%- endmacro %}

{# A text that compares byte for byte, even if it comes from a column with a collation. #}
{% macro without_collation(text) -%}
{% if engine == 'spark' %}{{ text }}{% else %}decode(encode({{ text }})){% endif %}
{%- endmacro %}

{# In `regexp_replace`, what stands for the pattern's first group. #}
{% macro first_group() %}{{ '$1' if engine == 'spark' else '\\1' }}{% endmacro %}
