-- One row: how many values of --tags are filled, and how many look like each way to write a list.
with cells as (
    select trim(cast({{ settings.tags | ident }} as varchar), ' ') as cell
    from {{ ref('source') }}
)

select
    count(*) as filled,
    count(*) filter (where cell like '<%>') as angles,
    {% for separator in separators %}
    count(*) filter (where contains(cell, {{ separator }})) as separator_{{ loop.index0 }},
    {% endfor %}
    count(*) filter (where cell like '[%]' or (cell like '{_%' and cell like '%_}')) as brackets
from cells
where cell <> ''
