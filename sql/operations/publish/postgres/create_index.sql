-- A hash index takes values of any length, but is slow to fill where values repeat.
create index on {{ schema | ident(name) }} using {% if is_long %}hash{% else %}btree{% endif %} ({{ column | ident }})
