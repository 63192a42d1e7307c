{% import 'lib/topics_one_hot.jinja' as one_hot %}
{% import 'lib/topics_sets.jinja' as sets %}
-- One row per cell of a one-hot table that says yes: the keys of its set, and its column's name.
with lists as (
    select
{{ sets.read_keys(set_columns, time, columns) }}
        [
            {% for name in names %}
            case when {{ one_hot.answer(name, columns[name]) }} = 1 then {{ name }} end{% if not loop.last %},{% endif +%}
            {% endfor %}
        ] as tags
    from {{ ref('source') }}
),

cells as (
    select {{ sets.keys_and_time(settings) }}, unnest(tags) as written
    from lists
)

select *
from cells
where written is not null
