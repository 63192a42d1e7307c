-- Adds the rows of a JSON array to `covey.unfolded`.
insert into covey.unfolded
select cells[1], cast(cells[2] as bigint), cast(cells[3] as bigint), cells[4], cells[5], cast(cells[6] as bigint)
from (select unnest(from_json({{ given }}, '[["varchar"]]')) as cells)
