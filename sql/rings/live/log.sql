{% import 'lib/rings_live.jinja' as receiving %}
{% set names = state.types | map(attribute='count') | list + state.get('totals', []) | map(attribute='name') | list %}
-- Logs answers. A record that is sent again is logged only if it is now told something else.
insert into covey.decisions by name
select *
from (
    select
        {{ model }} as model,
        cast({{ settings.id }} as varchar) as id_column,
        cast(record_id as varchar) as record_id,
        decided_at,
        ring_id,
        cast(root_id as varchar) as root_id,
        size,
        first_time,
        last_time,
        map({{ names }}, [{% for name in names %}cast({{ name | ident }} as double), {% endfor %}]) as figures,
        decision,
        rule
    from {{ receiving.answers(given, state) }}
) as answers
{% if are_repeats %}
anti join covey.decisions as logged
    on answers.model = logged.model and answers.record_id = logged.record_id and answers.ring_id = logged.ring_id
    and answers.size = logged.size and answers.figures = logged.figures and answers.decision = logged.decision
{% endif %}
