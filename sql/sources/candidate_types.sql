{% from 'lib/column_types.jinja' import prints_back %}
-- One row per column that has a value in the first rows: a list of the one type that all those
-- values have, or an empty list if the column is text.
with cells as (
    select
        unnest(range({{ width }})) as position,
        unnest([{% for i in range(width) %}c{{ i }}, {% endfor %}]) as text
    from (select * from ({{ rows }}) limit {{ count }})
),

typed as (
    select
        position,
        case
            {% for type in types %}
            when {{ prints_back('text' | safe, type) }} then {{ type }}
            {% endfor %}
            else 'VARCHAR'
        end as type
    from cells
    where text != ''
)

select
    position,
    case when min(type) = max(type) and min(type) != 'VARCHAR' then [min(type)] else [] end as types
from typed
group by position
