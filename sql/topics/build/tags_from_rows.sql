{% import 'lib/topics_sets.jinja' as sets %}
-- One row per row of a source that has one tag a row: the keys of its set, and the tag as written.
select
{{ sets.read_keys(set_columns, time, columns) }}
    {{ settings.tag | ident }} as written
from {{ ref('source') }}
