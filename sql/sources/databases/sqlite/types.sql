-- One row: for each column, the types of its values, parted by commas.
select
    {% for position in range(width) %}
    group_concat(
        distinct case
            when typeof(c{{ position }}) = 'integer'
                and +c{{ position }} not between {{ -(2 ** 53) }} and {{ 2 ** 53 }}
                then 'long integer'
            else typeof(c{{ position }})
        end
    ) as c{{ position }}{% if not loop.last %},{% endif %}

    {% endfor %}
from ({{ rows }})
