-- One row: what the bounds on distances need to know of the edges' lengths.
select
    coalesce(max(length), 0) as longest,
    coalesce(bool_and(length = floor(length)) and max(length) * count(*) < 2 ** 53, true)
        as sums_are_exact
from {{ ref('_edges') }}
