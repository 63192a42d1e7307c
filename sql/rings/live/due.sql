-- A row if a link of some ring has expired.
select 1 from {{ rings }} where next_expiry < {{ now }} limit 1
