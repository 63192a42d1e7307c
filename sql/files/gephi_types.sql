-- One row per value of the column Type in Gephi's table of edges, such as directed.
select distinct lower(cast("Type" as varchar))
from ({{ rows }})
where "Type" is not null
limit 3
