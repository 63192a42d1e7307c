alter table covey.loads add column directed boolean; -- What a graph file declares of its edges.

create table covey.tables (
    table_schema varchar not null,
    table_name varchar not null,
    first_load varchar not null, -- JSON: a fingerprint of the rows that the table was made with.
    all_loads varchar not null -- JSON: the same with appended files. It ignores any other change.
);
comment on table covey.tables is
    'One row per table that a load made, to tell whether its rows have changed since.';
