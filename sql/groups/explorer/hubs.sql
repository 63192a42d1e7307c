-- A large {{ explorer.group[0] | safe }} in outline: its most linked values, one member for each way of tying several
-- of them together, and a few more members around each. Only those values have a `link_count`.
with spokes as materialized (
{{ part('spokes') }}
),

hubs as materialized (
    select hub as node, any_value(hub_id) as id, any_value(hub_type) as type, count(*) as link_count
    from spokes
    group by hub
    qualify 50 * count(*) >= max(count(*)) over ()  -- Beside a giant, the others are noise.
    order by link_count desc, type, id, node
    limit 12
),

around as materialized (
    select node, any_value(id) as id, any_value(type) as type, list_sort(list(hub)) as links
    from spokes
    where hub in (select node from hubs)
    group by node
),

samples as (
    select *
    from around
    where node not in (select node from hubs)
    qualify row_number() over (partition by links order by id, type) <= case len(links) when 1 then 14 else 1 end
    order by len(links), links, id, type
    limit {{ most_nodes - 12 }}
)

select hubs.*, coalesce(around.links, []) as links from hubs left join around using (node)
union all by name
from samples
order by link_count desc nulls last, type, id, node
