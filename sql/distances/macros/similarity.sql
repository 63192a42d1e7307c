{% import 'lib/distances_pairs.jinja' as pair with context %}
{% import 'lib/distances_sketches.jinja' as sketch with context %}
-- One row: how alike the links to a and b are, and how alike their neighbourhoods.
create or replace macro {{ ref('similarity') }}(a, b) as table
with {{ pair.of_arguments('a', 'b', into='pairs') }},

labels as (
    select count(*) as holders
    from {{ ref('_neighbourhood_sketches') }} as sketches
    inner join (select unnest([source, target]) as node from pairs) as ends
        on sketches.node = ends.node
    group by sketches.label
)

select
    cast(bit_count(xor(one.bits, other.bits)) as integer) as hamming,
    case
        when pairs.source = pairs.target then 1
        else {{ sketch.jaccard('one.minhash', 'other.minhash') }}
    end as label_similarity,
    case
        when pairs.source = pairs.target then 1
        else (select coalesce(avg(holders - 1), 0) from labels)
    end as neighbourhood_similarity
from pairs
inner join {{ ref('_link_sketches') }} as one on pairs.source = one.node
inner join {{ ref('_link_sketches') }} as other on pairs.target = other.node
