-- One row if any value of the column passes the test, such as `is null`, and otherwise none.
select 1 as found from ({{ rows }}) as source where c{{ position }} {{ test }} limit 1
