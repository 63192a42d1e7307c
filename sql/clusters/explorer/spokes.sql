-- Two rows per link of a cluster: one from each end.
with members as materialized (from {{ ref('_members') }} where group_id = {{ group }}),

ends as (
    select unnest([low, high]) as here, unnest([high, low]) as there
    from (
{{ part('pairs') }}
    )
)

select
    hubs.id_type || '=' || hubs.id as hub,
    cast(hubs.id as varchar) as hub_id,
    hubs.id_type as hub_type,
    others.id_type || '=' || others.id as node,
    cast(others.id as varchar) as id,
    others.id_type as type
from ends
inner join members as hubs on ends.here = hubs.node
inner join members as others on ends.there = others.node
