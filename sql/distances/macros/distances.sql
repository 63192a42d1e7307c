{% import 'lib/ids.jinja' as ids %}
{% import 'lib/distances_pairs.jinja' as pair with context %}
{% import 'lib/distances_measure.jinja' as measure with context %}
{% import 'lib/distances_packed.jinja' as packed with context %}
{# As `ids.argument`, but quick for a column that needs no cleaning. #}
{% macro cell(name) -%}
{% set column = name | ident %}
{% if state.integer_ids -%}
case
            when typeof({{ column }}) in ('INTEGER', 'BIGINT') then try_cast({{ column }} as bigint)
            else {{ ids.argument(column, true) }}
        end
{%- else -%}
{% set text %}cast({{ column }} as varchar){% endset %}
{{ ids.clean(text, 'VARCHAR', false) }}
{%- endif %}
{%- endmacro %}
-- One row per row of a table whose first two columns are known IDs, in the table's order.
create or replace macro {{ ref('distances') }}(table_name) as table
-- The table is read before any other CTE exists, since it may have the name of one.
with _given as (
    select #1 as source, #2 as target from query_table(table_name)
),

asked as (
    select
        {{ cell('source') }} as source_id,
        {{ cell('target') }} as target_id,
        row_number() over () as pair
    from _given
),

{{ pair.known('asked', into='pairs') }},

{% if state.digits %}
{{ packed.through_hubs('pairs', into='sums') }},
{% else %}
{{ measure.through_hubs('pairs', into='sums') }},
{% endif %}

{{ measure.answers('pairs', 'sums', into='measured') }}

select source_id as source, target_id as target, distance, lower_bound, is_exact, shared_nodes
from measured
order by pair asc nulls last
