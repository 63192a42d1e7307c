-- One row per node and word of --link-label on its incoming links. Words are numbered from 0.
with mentions as (
    select
        source,
        target,
        unnest(regexp_extract_all(lower(nfc_normalize(label)), '[\p{L}\p{M}\p{N}]+')) as word
    from {{ ref('numbered_edges') }}
),

words as (
    select distinct
        unnest([target{% if not settings.directed %}, source{% endif %}]) as node,
        word
    from mentions
)

select
    node,
    cast(dense_rank() over (order by word) - 1 as integer) as label
from words
