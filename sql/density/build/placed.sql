{% import 'lib/density.jinja' as density with context %}
-- One row per edge, with the deepest community that holds both its ends. Every community is the
-- deepest of some edge, so these rows describe the whole tree. Communities are numbered from 0 within
-- a batch, each just before its descendants.
with gathered as (
    {{ density.gathered() | indent }}
),

answered as (
    select batch, unnest(covey_communities(edges, cast({{ max_level }} as bigint))) as edge
    from gathered
)

select
    batch,
    edge.low as low,
    edge.high as high,
    edge.weight as weight,
    edge.community as community,
    edge.parent as parent,
    edge.descendants as descendants,
    edge.level as level
from answered
