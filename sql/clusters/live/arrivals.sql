{% import 'lib/clusters_live.jinja' as receiving %}
-- One row per row being taken. The table can hold it only if the model knows all its IDs.
with named as ({{ receiving.named(staged, requests, types, settings, state) }}),

known as (
    select node from {{ ref('_members') }} where node in (select node from named)
    union
    select node from {{ ref('_excluded') }} where node in (select node from named)
)

select named.place, count(known.node) = count(*) as may_be_stored
from named
left join known on named.node = known.node
group by named.place
order by named.place
