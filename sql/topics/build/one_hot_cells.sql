{% import 'lib/topics_one_hot.jinja' as one_hot %}
-- How many cells of each column say yes, and how many say neither yes nor no. Column number 3 has
-- the code 6 for the first and 7 for the second. The cells that say no have no code.
with cells as (
    select
        unnest([
            {% for name in names %}
            case {{ one_hot.answer(name, columns[name]) }}
                when 0 then null when 1 then {{ 2 * loop.index0 }} else {{ 2 * loop.index0 + 1 }}
            end{% if not loop.last %},{% endif +%}
            {% endfor %}
        ]) as code
    from {{ ref('source') }}
)

select code, count(*) as cell_count
from cells
group by code
