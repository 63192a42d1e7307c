{% import 'operations/publish/newest.jinja' as newest %}
{% macro view(schema, name, comment, columns, casts={}, renamed={}) %}
create view {{ schema | ident(name) }} as
{{ newest.rows(folder, versions, schema, name, casts, renamed) }};

comment on view {{ schema | ident(name) }} is {{ comment }};
{% for column in columns %}
comment on column {{ schema | ident(name, column | first) }} is {{ column | last }};
{% endfor %}
{% endmacro %}
-- The statements that make a publication's catalog.
create schema covey;

{{ view('covey', 'published', 'One row per published result, with the run that it came from.', [
    ('model', 'The model, which is also the schema.'),
    ('result', 'The name of the view.'),
    ('kind', 'The kind of model.'),
    ('run_id', 'The run that the rows come from: see covey.runs in the workspace.'),
    ('row_count', 'The number of rows.'),
    ('run_started_at', 'When that run started, in UTC.'),
    ('published_at', 'When the rows were published, in UTC.'),
]) }}
{% for model, entry in models.items() %}
create schema {{ model | ident }};

{% for name, result in entry.results.items() %}
{{ view(model, name, result.comment, result.columns, result.casts, result.renamed) }}
{% endfor %}
{% for statement in macros[model] %}
{{ statement }}
;
{% endfor %}
{% endfor %}
