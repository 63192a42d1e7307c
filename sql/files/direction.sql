-- One row: true if Gephi calls every edge directed, false if undirected, and otherwise NULL.
select
    case
        when bool_and("Type" is not distinct from 'Directed') then true
        when bool_and("Type" is not distinct from 'Undirected') then false
    end
from ({{ rows }})
