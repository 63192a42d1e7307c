-- Some types, such as uuid, have an order and no max().
select concat(c{{ position }}) as greatest
from (select c{{ position }} from ({{ rows }}) as source order by 1 desc limit 1) as last_row
