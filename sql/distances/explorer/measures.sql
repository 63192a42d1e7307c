-- How near two nodes are, how alike, and how many paths of each length join them.
select
    distance.*,
    similarity.*,
    array(select paths from {{ ref('paths') }}({{ a }}, {{ b }}) as paths order by min_length) as paths
from {{ ref('distance') }}({{ a }}, {{ b }}) as distance
left join {{ ref('similarity') }}({{ a }}, {{ b }}) as similarity on true
