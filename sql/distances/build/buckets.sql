-- One row per member of each distinct set of two or more nodes that share a band's key.
with shared as (
    select key
    from {{ ref('bands') }}
    group by key
    having count(*) > 1
),

by_key as (
    select key, list_sort(list(node)) as nodes
    from {{ ref('bands') }}
    semi join shared using (key)
    group by key
),

members as (
    select min(key) as bucket, len(nodes) as size, nodes[1] as first_node, unnest(nodes) as node
    from by_key
    group by nodes
)

select bucket, size, node, node = first_node as is_first from members
