-- One row per tag of the sets that are not oversized. `paired_sets` counts its sets that have another
-- tag too, and `partners` those other tags, repeats included. `place` is 0 for the most popular.
with uses as (
    select unnest(tags) as tag_no, size from {{ ref('sets') }}
),

counts as (
    select
        tag_no,
        count(*) as set_count,
        count(*) filter (where size > 1) as paired_sets,
        cast(sum(size - 1) as bigint) as partners
    from uses
    group by tag_no
)

select
    vocabulary.tag,
    counts.*,
    cast(row_number() over (order by counts.set_count desc, counts.tag_no) - 1 as integer) as place
from counts
inner join {{ ref('vocabulary') }} as vocabulary on counts.tag_no = vocabulary.tag_no
