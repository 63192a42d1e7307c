-- One row: true if Gephi calls every edge directed, false if undirected, and otherwise NULL. Then
-- whether there are edges of both sorts.
select
    case
        when bool_and("Type" is not distinct from 'Directed') then true
        when bool_and("Type" is not distinct from 'Undirected') then false
    end as is_directed,
    bool_or("Type" = 'Directed') and bool_or("Type" = 'Undirected') as is_mixed
from ({{ rows }})
