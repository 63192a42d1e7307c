-- One row per node and label on its incoming links. Labels are numbered from 0.
{% if settings.link_label %}
with mentions as (
    select
        source,
        target,
        unnest(regexp_extract_all(lower(nfc_normalize(label)), '[\p{L}\p{M}\p{N}]+')) as word
    from {{ ref('joined') }}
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
{% else %}
select target as node, source as label from {{ ref('_edges') }}
{% if not settings.directed %}
union all
select source, target from {{ ref('_edges') }}
{% endif %}
{% endif %}
