-- One row per link that would have joined two IDs of a unique type, or the two of a split.
with components as (
    select list({
        'turn': turn, 'role': role, 'low': low, 'high': high, 'low_mark': low_mark, 'high_mark': high_mark
    }) as links
    from {{ ref('contested_links') }}
    group by component
),

verdicts as (
    select covey_refused_links(links) as links from components
),

refused as (
    select unnest(links) as link from verdicts
)

select link.low, link.high
from refused
