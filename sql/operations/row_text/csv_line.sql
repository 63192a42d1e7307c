{# A row as one line of CSV. Columns are taken by position, since their names may repeat. #}

{# A leading apostrophe keeps a spreadsheet from running the text. Signed numbers need none. #}
{% macro guarded(text) -%}
case
    when regexp_matches({{ text }}, '^([\t\r\n]|[\s\x{a0}]*[-+=@＝＋－＠])')
        and not regexp_full_match({{ text }}, '-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?')
        then '''' || {{ text }}
    else {{ text }}
end
{%- endmacro %}

{# Semicolons and tabs are quoted too: some spreadsheets split at them. #}
{% macro quoted(text, original) -%}
case
    when {{ original }} = '' or regexp_matches({{ original }}, '[",;\t\r\n]')
        then '"' || replace({{ text }}, '"', '""') || '"'
    else {{ text }}
end
{%- endmacro %}

concat(
    {% for _, kind in columns %}
    {% set text %}cast({% if kind == 'nested' %}to_json(#{{ loop.index }}){% else %}#{{ loop.index }}{% endif %} as varchar){% endset %}
    {% if kind in ('number', 'boolean') %}
    {{ text }},
    {% else %}
    {{ quoted(text if raw else guarded(text), text) }},
    {% endif %}
    {% if not loop.last %}','{{ ',' | safe }}{% endif %}
    {% endfor %}
    {# A line with nothing on it would be skipped, not read as a NULL. #}
    {% if columns | length == 1 %}case when #1 is null then '""' end{% else %}''{% endif %}
)
