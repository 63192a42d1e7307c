{% set target = schema | ident(table.name) %}
{% if is_new %}
create table {{ target }} ();
{% endif %}
{% for column in added %}
alter table {{ target }} add column {{ column.name | ident }} {{ column.type | safe }};
{% endfor %}

-- TRUNCATE would block readers, and show no rows at all to a transaction that began before it.
delete from {{ target }};

insert into {{ target }} ({% for column in table.columns %}{{ column.name | ident }}{% if not loop.last %}, {% endif %}{% endfor %})
select
    {% for column in table.columns %}
    cast({{ column.name | ident }} as {{ column.type | safe }}){% if not loop.last %},{% endif +%}
    {% endfor %}
from pg_temp.{{ table.name | ident }};

comment on table {{ target }} is {{ table.result.comment }};
{% for column in table.columns %}
comment on column {{ target }}.{{ column.name | ident }} is {{ column.comment }};
{% endfor %}

analyze {{ target }}
