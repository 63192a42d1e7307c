select count(*) from {{ schema | ident(name) }}
