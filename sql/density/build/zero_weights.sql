-- One row: the weights that are above zero as given, and zero once scaled and rounded.
select
    count(*) as weights,
    min(given) as smallest
from {{ ref('scaled') }}
where weight = 0 and given > 0
