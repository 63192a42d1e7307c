-- One row: for each column, the type that JSON's own types call for if the text calls for none.
select
    {% for i in range(width) %}
    case
        when bool_and(c{{ i }} is null or t{{ i }} = 'ARRAY') then 'VARCHAR[]'
        when bool_and(
            c{{ i }} is null
            or t{{ i }} in ('BIGINT', 'UBIGINT', 'DOUBLE') and abs(try_cast(c{{ i }} as double)) < 2 ** 53
        ) then 'DOUBLE'
        else 'VARCHAR'
    end,
    {% endfor %}
from ({{ rows }})
