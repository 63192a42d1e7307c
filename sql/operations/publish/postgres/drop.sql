drop table {{ schema | ident(name) }};
delete from {{ manifest }} where table_name = {{ name }}
