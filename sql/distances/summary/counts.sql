-- One row: the number of components, and two nodes with a route between them to try.
with farthest as (
    select node, hub
    from {{ ref('_sketches') }}
    where node < 1000
    order by distance desc, node, hub
    limit 1
)

select
    (select max(component_id) from {{ ref('_nodes') }}) as components,
    (select id from {{ ref('_ids') }} semi join farthest using (node)) as source,
    (select id from {{ ref('_ids') }} where node = (select hub from farthest)) as target
