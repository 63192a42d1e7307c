{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
-- One row per link between the two clusters that a split keeps apart, the smaller ID first.
with ends as materialized (
    select group_id
    from {{ ref('_members') }}
    where node in (select unnest([low, high]) from {{ ref('_overrides') }} where override_id = {{ override_id }})
),

members as materialized (
    select node, group_id, id, id_type
    from {{ ref('_members') }}
    where group_id in (select group_id from ends)
),

links as materialized (
    select * from {{ ref('_links') }} where low in (select node from members)
),

parted as (
    select {'id': lows.id, 'type': lows.id_type} as one, {'id': highs.id, 'type': highs.id_type} as other
    from links
    {{ overrides.without_excluded_ends(ref) }}
    inner join members as lows on links.low = lows.node
    inner join members as highs on links.high = highs.node
    where {{ clusters.ties('links', settings) }} and lows.group_id <> highs.group_id
)

select a.id as id_a, a.type as type_a, b.id as id_b, b.type as type_b
from (select distinct least(one, other) as a, greatest(one, other) as b from parted)
order by all
