-- One row: the longest edge, and whether lengths are whole numbers that add up without rounding.
select
    coalesce(max(length), 0) as longest,
    coalesce(bool_and(length = floor(length)) and max(length) * count(*) < 2 ** 53, true)
        as sums_are_exact
from {{ ref('_edges') }}
