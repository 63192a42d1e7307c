-- The same rows without the spaces around their values.
select
    {% for i in range(width) %}
    nullif(trim(c{{ i }}, {{ padding }}), '') as c{{ i }}{% if not loop.last %},{% endif %}

    {% endfor %}
from ({{ rows }})
