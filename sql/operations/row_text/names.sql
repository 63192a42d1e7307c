-- One row: the column names as values.
select {% for name in names %}{{ name }} as c{{ loop.index }}, {% endfor %}
