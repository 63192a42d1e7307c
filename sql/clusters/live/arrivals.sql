{% import 'lib/clusters_live.jinja' as receiving %}
-- One row per staged row. The table can hold it only if the model knows all its IDs.
with named as ({{ receiving.named(staged, types, settings, state) }}),

known as (
    select node from {{ ref('_members') }} where node in (select node from named)
    union
    select node from {{ ref('_excluded') }} where node in (select node from named)
)

select staged._covey_place as place, count(known.node) = count(named.node) as may_be_stored
from {{ staged }} as staged
left join named on staged._covey_place = named.place
left join known on named.node = known.node
group by staged._covey_place
order by 1
