{% import 'lib/chains.jinja' as chains %}
{% import 'lib/rings.jinja' as rings %}
-- A shortest chain of records from a to b, each sharing a key with the next. The search runs over
-- records and keys in turn, so that a key's records are never paired.
create or replace macro {{ ref('why') }}(a, b) as table
with recursive goals as materialized ({{ rings.named('b', ref, state) }}),

origin as materialized (
    select cast(node as hugeint) as node, group_id
    from ({{ rings.named('a', ref, state) }})
    where group_id in (select group_id from goals)
),

members as materialized (
    select * from {{ ref('_members') }} where group_id in (select group_id from origin)
),

uses as materialized (
    select
        cast(node as hugeint) as record,
        (cast(1 as hugeint) << 64) + dense_rank() over (order by key_type asc nulls last, value asc nulls last, streak asc nulls last) as key,
        key_type || '=' || value as via
    from ({{ rings.live_uses('members' | safe, ref, state) }})
    qualify count(*) over (partition by key_type, value, streak) > 1
),

edges as materialized (
    select record as here, key as there from uses
    union all
    select key, record from uses
),

{{ chains.shortest_chain() }}

select
    arrivals.depth // 2 as step,
    earlier.id as from_id,
    later.id as to_id,
    uses.via
from chain as arrivals
inner join chain as keys on arrivals.parent = keys.node
inner join uses on arrivals.node = uses.record and keys.node = uses.key
inner join members as earlier on keys.parent = earlier.node
inner join members as later on arrivals.node = later.node
order by step asc nulls last
