select cast(c{{ position }} as varchar) as greatest
from (select c{{ position }} from ({{ rows }}) order by 1 desc limit 1)
