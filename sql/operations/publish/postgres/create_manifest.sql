{# `create schema if not exists` needs the right to make schemas even where this one exists. #}
{% if not has_schema %}
create schema {{ schema | ident }};
{% endif %}

create table {{ manifest }} (
    table_name text primary key,
    model text not null,
    result text not null,
    kind text not null,
    run_id bigint not null,
    row_count bigint not null,
    run_started_at timestamp not null,
    published_at timestamp not null,
    workspace text,
    table_id regclass not null,
    stamp text not null
);

comment on table {{ manifest }} is {{ mark }};
{% for column, comment in [
    ('table_name', 'The table that holds the result.'),
    ('model', 'The model.'),
    ('result', 'The name of the result in the workspace.'),
    ('kind', 'The kind of model.'),
    ('run_id', 'The run that the rows come from: see covey.runs in the workspace.'),
    ('row_count', 'The number of rows.'),
    ('run_started_at', 'When that run started, in UTC.'),
    ('published_at', 'When the rows were published, in UTC.'),
    ('workspace', 'The file that was published.'),
    ('table_id', 'Tells the table that Covey made from another of its name.'),
    ('stamp', 'Changes when the result has to be written again.'),
] %}
comment on column {{ manifest }}.{{ column | ident }} is {{ comment }};
{% endfor %}
