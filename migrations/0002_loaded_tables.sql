alter table covey.loads add column directed boolean; -- What a graph file declares of its edges.

create table covey.tables (
    table_schema varchar not null,
    table_name varchar not null,
    first_load varchar not null, -- JSON: a fingerprint of the rows that the table was made with.
    all_loads varchar not null -- JSON: the same with appended files. It ignores any other change.
);
comment on table covey.tables is
    'One row per table that a load made, to tell whether its rows have changed since.';

create table covey.origins (
    table_schema varchar not null,
    table_name varchar not null,
    sources varchar not null, -- JSON: paths and globs, or a database's address without its password.
    options varchar not null, -- JSON: the options of the load.
    is_database boolean not null,
    follow boolean not null, -- Whether a refresh pulls what is new.
    last_cursor varchar -- The greatest value of the --cursor column so far.
);
comment on table covey.origins is 'One row per table that was loaded from files or a database.';

create table covey.files (
    table_schema varchar not null,
    table_name varchar not null,
    path varchar not null,
    size bigint not null,
    modified_ns bigint not null,
    digest varchar -- Of the contents. NULL until the table is followed.
);
comment on table covey.files is 'One row per file whose rows a table holds, as it was when read.';

create table covey.erased (
    table_schema varchar not null,
    table_name varchar not null,
    reader varchar not null, -- JSON: the model's kind and settings, which say where a row has IDs.
    id_type varchar, -- NULL for an ID of any type.
    salt varchar not null,
    digest varchar not null, -- SHA-256 of the salt and the ID.
    erased_at timestamp not null
);
comment on table covey.erased is
    'One row per erased ID and table: a salted hash, by which later pulls leave its rows out.';

create table covey.overrides (
    model varchar not null,
    override_id bigint not null,
    action varchar not null, -- join or split.
    id_a varchar not null, -- As it was typed. Each run cleans it by the model's rules of that time.
    type_a varchar not null,
    id_b varchar not null,
    type_b varchar not null,
    note varchar,
    made_at timestamp not null
);
comment on table covey.overrides is 'One row per correction that was made by hand, and still stands.';

create table covey.reviews (
    model varchar not null,
    review_id bigint not null,
    id_column varchar not null, -- The model's --id at the time, which says what record_id means.
    record_id varchar not null,
    verdict varchar not null, -- fraud or clear.
    note varchar,
    made_at timestamp not null,
    as_of timestamp -- The model's as-of time then. Only later records could know the verdict.
);
comment on table covey.reviews is 'One row per verdict of an analyst and record that it was about.';

-- It has few columns, because each one adds to the time of a decision's commit.
create table covey.answers (
    model varchar not null,
    id_column varchar, -- The model's --id at the time, which says what record_id means.
    record_id varchar not null,
    decided_at timestamp not null,
    ring_id bigint not null,
    answer varchar not null -- JSON: the ring's row. Its columns differ between models.
);
comment on table covey.answers is 'One row per answer that covey serve gave for a record.';

create view covey.decisions as
select
    model,
    id_column,
    record_id,
    decided_at,
    ring_id,
    json_extract_string(answer, '$.root_id') as root_id,
    cast(json_extract_string(answer, '$.size') as bigint) as size,
    cast(json_extract_string(answer, '$.first_time') as timestamp) as first_time,
    cast(json_extract_string(answer, '$.last_time') as timestamp) as last_time,
    cast(json_merge_patch(answer, '{"ring_id": null, "root_id": null, "size": null, "first_time": null,
        "last_time": null, "decision": null, "rule": null}') as map(varchar, double)) as figures,
    json_extract_string(answer, '$.decision') as decision,
    json_extract_string(answer, '$.rule') as rule
from covey.answers;
comment on view covey.decisions is 'The answers of all models, with their counts and measures as a map.';

create table covey.unfolded (
    model varchar not null,
    place bigint not null, -- Later rows have higher ones.
    group_id bigint, -- NULL in a row that only says that the model has taken rows.
    id varchar, -- A member that the group then had.
    id_type varchar,
    merged_into bigint -- Instead of a member, where the group has ended in a merge.
);
comment on table covey.unfolded is
    'One row per group ID that covey serve has given or ended, until the model''s next run.';
