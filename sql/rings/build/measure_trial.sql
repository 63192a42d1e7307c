{% set types = {'number': 'double', 'truth': 'boolean', 'time': 'timestamp'} %}
-- One row: a measure's value for a blank row, which shows its type and whether it can be evaluated.
select ({{ sql | safe }}) as measured
from (
    select
        {% for alias, input in inputs.items() %}
        cast(null as {{ types.get(input.sort, input.type) | safe }}) as {{ alias | ident }},
        {% endfor %}
        1
) as inputs
