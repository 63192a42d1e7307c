-- One row per record of a CSV file, as the columns c0, c1, ... Nothing is left to the sniffer.
select *
from read_csv(
    {{ path }},
    columns = {
        {%- for type in types %}c{{ loop.index0 }}: {{ type or 'VARCHAR' }}, {% endfor -%}
    },
    auto_detect = false,
    delim = {{ delimiter }},
    quote = '"',
    escape = '"',
    skip = {{ skip }},
    header = {{ header }},
    {% if new_line %}
    new_line = {{ new_line }},
    {% endif %}
    {% if line_bytes > 2000000 %}
    max_line_size = {{ line_bytes }},
    buffer_size = {{ 2 * line_bytes }},
    {% endif %}
    strict_mode = true,
    compression = 'none',
    hive_partitioning = false
)
