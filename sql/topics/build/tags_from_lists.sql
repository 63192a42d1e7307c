{% import 'lib/topics.jinja' as topics %}
{% import 'lib/topics_sets.jinja' as sets %}
{% set column = settings.tags | ident %}
{% set text %}coalesce(cast({{ column }} as varchar), ''){% endset %}
-- One row per tag in the --tags column: the keys of its set, and the tag as written.
with lists as (
    select
{{ sets.read_keys(set_columns, time, columns) }}
        {{ column if state.layout.name == 'list' else topics.split(text, state.layout) }} as tags
    from {{ ref('source') }}
)

select {{ sets.keys_and_time(settings) }}, unnest(tags) as written
from lists
