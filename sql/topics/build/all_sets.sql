{% import 'lib/topics_sets.jinja' as sets %}
-- One row per set: the numbers of its tags, each once, in order.
with gathered as (
    select list_sort(list_distinct(array_agg(vocabulary.tag_no))) as tags
    from {{ ref('uses') }} as uses
    inner join {{ ref('vocabulary') }} as vocabulary on uses.tag = vocabulary.tag
    where {{ sets.has_set(settings) }}
    group by {{ sets.keys(settings) }}
)

select
    tags,
    cast(array_length(tags) as bigint) as size
from gathered
