{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
-- One row per link between the two clusters that a split keeps apart, the smaller ID first.
with members as materialized (
    select node, group_id, {'id': id, 'type': id_type} as member
    from {{ ref('_members') }}
    where group_id in (
        select unnest([one, other]) from {{ overrides.split_clusters(ref) }} where override_id = {{ override_id }}
    )
),

parted as (
    select distinct least(lows.member, highs.member) as a, greatest(lows.member, highs.member) as b
    from {{ ref('_links') }} as links
    {{ overrides.without_excluded_ends(ref) }}
    inner join members as lows on links.low = lows.node
    inner join members as highs on links.high = highs.node
    where {{ clusters.ties('links', settings) }} and lows.group_id <> highs.group_id
)

select a.id as id_a, a.type as type_a, b.id as id_b, b.type as type_b
from parted
order by all
