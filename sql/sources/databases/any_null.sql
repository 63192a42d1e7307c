-- One row if the column is NULL anywhere, and otherwise none.
select 1 as found from ({{ rows }}) as source where c{{ position }} is null limit 1
