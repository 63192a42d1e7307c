{% import 'lib/rings.jinja' as rings %}
{% import 'lib/rings_answers.jinja' as answers %}
-- One row per answer, with the place of the first rule that its ring meets, or 0.
select {{ rings.fired(state.rules) }} as fired
from (
    select answer.*
    from (select unnest(from_json({{ given }}, '[' || {{ answers.structure(state, named) }} || ']')) as answer)
)
