{% set model = table.offer.model %}
delete from {{ manifest }} where table_name = {{ table.name }};

insert into {{ manifest }}
values (
    {{ table.name }},
    {{ model.name }},
    {{ table.result.name }},
    {{ model.kind }},
    {{ model.run_id }},
    {{ row_count }},
    {{ table.offer.stamp.started_at }},
    now() at time zone 'UTC',
    {{ workspace }},
    to_regclass(format('%I.%I', {{ schema }}, {{ table.name }})),
    {{ stamp }}
)
