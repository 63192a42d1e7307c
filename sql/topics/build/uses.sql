{% import 'lib/ids.jinja' as ids %}
{% import 'lib/placeholders.jinja' as placeholders %}
{% import 'lib/topics_sets.jinja' as sets %}
{% set cleaned = ids.clean('written' | safe, state.layout.tag_type, state.integer_ids) %}
{% set tag %}{% if settings.ignore_case and not state.integer_ids %}lower({{ cleaned }}){% else %}{{ cleaned }}{% endif %}{% endset %}
-- One row per use of a tag: the keys of its set, and the tag, cleaned. A blank tag is NULL, and so is
-- a mark for a missing value such as `#N/A`. A word such as `null` is a tag like any other.
select
    {{ sets.keys_and_time(settings) }},
    {% if state.layout.tag_type == 'VARCHAR' %}
    case when not list_contains({{ placeholders.marks }}, written) then {{ tag }} end as tag
    {% else %}
    {{ tag }} as tag
    {% endif %}
from {{ ref('written_tags') }}
