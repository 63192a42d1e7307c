{% from 'lib/column_types.jinja' import converted %}
insert into {{ table }} by name
select
    {% for name, type in given.items() %}
    {{ converted(name | ident, type, types[name]) }} as {{ name | ident }},
    {% endfor %}
from ({{ rows }})
