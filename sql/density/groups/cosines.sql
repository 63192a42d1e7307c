{% import 'lib/density.jinja' as density with context %}
-- One row per edge, with how much its ends' neighbourhoods overlap: a cosine, in billionths.
with gathered as (
    {{ density.gathered() | indent }}
),

answered as (
    select unnest(covey_cosines(edges)) as edge from gathered
)

select edge.low as low, edge.high as high, edge.cosine as cosine from answered
