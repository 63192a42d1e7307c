{% import 'lib/topics_one_hot.jinja' as one_hot %}
-- One row per code, with how many cells have it. In column number n, counted from 0, a cell that says
-- yes has the code 2n, and one that says neither yes nor no has 2n + 1. One that says no has NULL.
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
