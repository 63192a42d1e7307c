{#
Whether the Python reader might read a row differently from DuckDB. That is so for a row that starts
with a byte-order mark, for a comment, a row of totals or a repeated header, and, where spaces
separate the values, for a row with a run of spaces or a tab.
#}
starts_with(c0, chr(65279))
{% for mark in comment_marks %}
or starts_with(c0, {{ mark }}) and regexp_matches(c0, {{ comment }})
{% endfor %}
{% if header and width > 1 %}
or c0 in ({% for label in total_labels %}{{ label }}, {% endfor %}'')
or (
    {% for cell in header[:3] %}
    {% if not loop.first %}and {% endif %}c{{ loop.index0 }} is not distinct from {{ cell or none }}
    {% endfor %}
)
{% endif %}
{% if spaces %}
or list_bool_or([
    {% for i in range(width) %}
    c{{ i }} is null or contains(c{{ i }}, chr(9)),
    {% endfor %}
])
{% endif %}
{% if trimmed %}
{# DuckDB keeps the quotes of a value that has more than one space before it. #}
or list_bool_or([{% for i in range(width) %}starts_with(c{{ i }}, '"'), {% endfor %}])
{% endif %}
