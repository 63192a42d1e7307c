{% import 'lib/topics_sets.jinja' as sets %}
-- One row: how many uses have a blank tag, how many others are in no set, and whether most are the
-- yes and no of a one-hot table.
select
    count(*) filter (where tag is null) as blank_tags,
    count(*) filter (where tag is not null and not ({{ sets.has_set(settings) }})) as without_set,
    {% set no = [0] if state.integer_ids else ['0', 'false', 'False', 'FALSE'] %}
    {% set yes = [1] if state.integer_ids else ['1', 'true', 'True', 'TRUE'] %}
    2 * count(*) filter (where list_contains({{ no + yes }}, tag)) > count(tag)
        and bool_or(list_contains({{ no }}, tag)) as looks_one_hot
from {{ ref('uses') }}
