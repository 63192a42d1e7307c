-- One row per rule, and a last one for all of them.
select
    decision,
    rule,
    cast(fired as bigint) as fired,
    cast(found as bigint) as true_positives,
    cast(found as bigint) / nullif(fired, 0) as "precision",
    cast(found as bigint) / nullif({{ frauds }}, 0) as recall
from (
    values
    {% for row in rows %}
    ({% for value in row %}{{ value }}{% if not loop.last %}, {% endif %}{% endfor %}){% if not loop.last %},{% endif +%}
    {% endfor %}
) as scores (decision, rule, fired, found)
