-- One row per node.
select id, degree, component_id, importance from {{ ref('_nodes') }}
