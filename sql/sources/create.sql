{% from 'lib/column_types.jinja' import converted %}
create or replace table {{ table }} as
select
    {% for name, type in types.items() %}
    {{ converted(name | ident, given.get(name), type) }} as {{ name | ident }},
    {% endfor %}
from ({{ rows }})
