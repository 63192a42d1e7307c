-- One row: Arrow's name for the type of a column.
select arrow_typeof(max(c{{ position }})) as type
from ({{ query }} limit 0) as source ({% for i in range(width) %}{% if i %}, {% endif %}c{{ i }}{% endfor %})
