{% import 'topics/one_hot.jinja' as one_hot %}
-- One row: for each column, how many cells say yes, and how many say neither yes nor no.
with answers as (
    select
        {% for name in names %}
        {{ one_hot.answer(name, columns[name]) }} as answer_{{ loop.index0 }}{% if not loop.last %},{% endif +%}
        {% endfor %}
    from {{ ref('source') }}
)

select
    {% for _ in names %}
    count(case when answer_{{ loop.index0 }} = 1 then 1 end) as yes_{{ loop.index0 }},
    count(case when answer_{{ loop.index0 }} not in (0, 1) then 1 end) as other_{{ loop.index0 }},
    {% endfor %}
    count(*) as row_count
from answers
