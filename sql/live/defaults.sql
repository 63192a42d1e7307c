-- One row: the defaults of some columns, as `staged.sql` takes values.
select
    {% for name in names %}
    {% set type = types[name] %}
    {% set value %}cast(({{ defaults[name] | safe }}) as {{ type | safe }}){% endset %}
    cast({% if type.endswith(']') or type.startswith(('STRUCT', 'MAP')) %}to_json({{ value }}){% else %}{{ value }}{% endif %} as varchar),
    {% endfor %}
