{% import 'lib/dialect.jinja' as dialect %}
{#
Stored fingerprints are compared with new ones, so a row's hash must stay what it was wherever it
can. `as_text` are the columns whose own hashes miss some changes: see `covey.catalog.fingerprints`.
#}
{% set values, texts, floats = [], [], [] %}
{% for name, type in columns.items() %}
{% set text = dialect.exact_text(name | ident) %}
{% if name in as_text %}
{# Its own hash adds what text lacks, such as a union's tag. Apart, its collation can't clash. #}
{% set own %}hash({{ name | ident }}){% endset %}
{% set _ = values.extend([own, text]) %}
{% else %}
{% set _ = values.append(text if type == 'VARCHAR' or 'MAP<' in type else name | ident) %}
{% endif %}
{% if name in as_text or type == 'VARCHAR' or type.endswith((']', ')')) and not type.startswith('DECIMAL') %}
{% set _ = texts.append(text) %}
{% elif type in ('FLOAT', 'DOUBLE') and engine == 'duckdb' %}
{% set _ = floats.append(name | ident) %}
{% endif %}
{% endfor %}
{% set _ = values.extend(['"_row"' | safe] if first_row is not none else []) %}
-- One row: the count and the summed hashes of the source's rows, and of those that were there before.
with numbered as (
    select
        {% if is_table %}rowid as "_place",{% endif +%}
        {% if first_row is not none %}row_number() over () + {{ first_row - 1 }} as "_row",{% endif +%}
        {{ columns | map('ident') | join(', ') }}
    from {{ relation }}
),

hashed as (
    select
        {% if is_table %}"_place" as place,{% endif +%}
        {% if floats %}
        {# -0.0 has the hash of 0.0, so a row that holds one is hashed with its signs. #}
        {% set signs = ["'signs'" | safe] %}
        case
            when false
                {% for value in floats %}
                {% set sign %}signbit({{ value }}){% endset %}
                {% set _ = signs.append(sign) %}
                or ({{ value }} = 0 and {{ sign }})
                {% endfor %}
                then {{ dialect.hash64(values + signs, texts) }}
            else {{ dialect.hash64(values, texts) }}
        end as row_hash
        {% else %}
        {{ dialect.hash64(values, texts) }} as row_hash
        {% endif %}
    from numbered
)

select
    {% if is_table %}
    count(*) filter (where place < {{ end }}) as head_rows,
    sum(row_hash) filter (where place < {{ end }}) as head_digest,
    coalesce(max(place + 1) filter (where place < {{ first_uncommitted }}), 0)
        + count(*) filter (where place >= {{ first_uncommitted }}) as "end",
    {% endif %}
    count(*) as "rows",
    {{ dialect.wide_sum('row_hash' | safe) }} as digest
from hashed
