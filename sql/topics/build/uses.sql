{% import 'lib/dialect.jinja' as dialect %}
{% import 'lib/ids.jinja' as ids %}
{% import 'lib/placeholders.jinja' as placeholders %}
{% import 'lib/topics.jinja' as topics %}
{% import 'lib/topics_one_hot.jinja' as cells %}
{% import 'lib/values.jinja' as values %}
{% set column = settings.tag or settings.tags %}
{% set text %}coalesce(cast({{ column | ident }} as varchar), ''){% endset %}
{% set cleaned = ids.clean('written' | safe, state.layout.tag_type, state.integer_ids) %}
{% set tag %}{% if settings.ignore_case and not state.integer_ids %}lower({{ cleaned }}){% else %}{{ cleaned }}{% endif %}{% endset %}
-- One row per tag as written, with what tells its set. Blanks are NULL.
-- So is a set such as `NA`, which would put strangers in one basket. As a tag, `null` is a word.
with keyed as (
    select
        {% for name, integer in set_columns %}
        {% set id = ids.column(name, columns, integer) %}
        {% if columns[name] == 'VARCHAR' %}
        case when not {{ placeholders.is_placeholder(name | ident) }} then {{ id }} end as key_{{ loop.index }},
        {% else %}
        {{ id }} as key_{{ loop.index }},
        {% endif %}
        {% else %}
        {{ 0 if settings.time else dialect.serial() }} as key_1,
        {% endfor %}
        {% if settings.time %}
        {{ values.time(time) }} as event_time,
        {% endif %}
        {% if one_hot %}
        [
            {% for name in one_hot %}
            case when {{ cells.answer(name, columns[name]) }} = 1 then {{ name }} end{% if not loop.last %},{% endif +%}
            {% endfor %}
        ]
        {% elif state.layout.name in ('single', 'list') %}
        {{ column | ident }}
        {% else %}
        {{ topics.split(text, state.layout) }}
        {% endif %}
        as cell
    from {{ ref('source') }}
),

spread as (
    select
        {{ topics.keys(settings) }},
        {% if settings.time %}event_time,{% endif +%}
        {% if state.layout.name == 'single' %}cell{% else %}unnest(cell){% endif %} as written
    from keyed
)

select
    {{ topics.keys(settings) }},
    {% if settings.time %}event_time,{% endif +%}
    {% if state.layout.tag_type == 'VARCHAR' %}
    case when not list_contains({{ placeholders.marks }}, written) then {{ tag }} end as tag
    {% else %}
    {{ tag }} as tag
    {% endif %}
from spread
{% if one_hot %}
where written is not null
{% endif %}
