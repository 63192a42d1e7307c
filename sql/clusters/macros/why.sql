{% import 'lib/chains.jinja' as chains %}
{% import 'lib/clusters.jinja' as clusters %}
{% import 'lib/overrides.jinja' as overrides %}
-- A shortest chain of input rows and joins from a to b. No rows if they are in different clusters.
create or replace macro {{ ref('why') }}(a, b, a_type := null, b_type := null) as table
with recursive starts as materialized ({{ clusters.named('a', 'a_type', ref, state) }}),

goals as materialized ({{ clusters.named('b', 'b_type', ref, state) }}),

origin as materialized (
    select node, group_id from starts where group_id in (select group_id from goals)
),

members as materialized (
    select * from {{ ref('_members') }} where group_id in (select group_id from origin)
),

links as materialized (
    select links.*
    from {{ ref('_links') }} as links
    {{ overrides.without_excluded_ends(ref) }}
    inner join members as lows on links.low = lows.node
    inner join members as highs on links.high = highs.node and lows.group_id = highs.group_id
    where {{ clusters.ties('links', settings) }}
),

joins as materialized (
    select low, high, arg_min(concat_ws(': ', 'join ' || override_id, note), override_id) as via
    from {{ overrides.in_force('join', ref) }}
    group by low, high
),

edges as materialized (
    select low as here, high as there from links
    union all
    select high, low from links
    union all
    select unnest([low, high]), unnest([high, low]) from joins
),

{{ chains.shortest_chain() }}

select
    chain.depth as step,
    parents.id as from_id,
    nodes.id as to_id,
    coalesce(joins.via, concat_ws(
        ', ',
        parents.id_type || '=' || parents.id,
        nodes.id_type || '=' || nodes.id
        {%- if settings.score %}, 'score=' || max(links.score){% endif %}
        {%- if settings.time %}, 'time=' || arg_min(links.event_time, ({% if settings.score %}-links.score, {% endif %}links.event_time, 0)){% endif +%}
    )) as via,
    parents.id_type as from_type,
    nodes.id_type as to_type
from chain
inner join members as parents on chain.parent = parents.node
inner join members as nodes on chain.node = nodes.node
left join joins
    on least(chain.parent, chain.node) = joins.low and greatest(chain.parent, chain.node) = joins.high
left join links
    on least(chain.parent, chain.node) = links.low and greatest(chain.parent, chain.node) = links.high
group by chain.depth, parents.id, parents.id_type, nodes.id, nodes.id_type, joins.via
order by step asc nulls last
