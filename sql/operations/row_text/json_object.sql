{# A row as a JSON object. Numbers keep every digit; JSON has no NaN or infinity, so they are null. #}
concat(
    '{',
    {% for name, kind in columns %}
    {% set value %}#{{ loop.index }}{% endset %}
    {% if not loop.first %}', ',{% endif %}
    cast(to_json({{ name }}) as varchar), ': ',
    coalesce(
        {% if kind == 'number' %}
        case when isfinite(cast({{ value }} as double))
            then regexp_replace(cast({{ value }} as varchar), '^(-?)\.', '\10.')
        end,
        {% elif kind == 'nested' %}
        {# Strings are matched first, so that only bare words are replaced. #}
        replace(
            regexp_replace(
                regexp_replace(
                    cast(to_json({{ value }}) as varchar),
                    '("(?:[^"\\]|\\.)*")|NaN|-?Infinity', chr(1) || '\1' || chr(2), 'g'
                ),
                '\x01\x02', 'null', 'g'
            ).replace(chr(1), ''),
            chr(2), ''
        ),
        {% else %}
        cast(to_json({{ value }}) as varchar),
        {% endif %}
        'null'
    ),
    {% endfor %}
    '}'
)
