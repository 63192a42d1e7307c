-- One row per published result, with the run that it came from.
select
    cast(null as varchar) as model,
    cast(null as varchar) as result,
    cast(null as varchar) as kind,
    cast(null as bigint) as run_id,
    cast(null as bigint) as row_count,
    cast(null as timestamp) as run_started_at,
    cast(null as timestamp) as published_at
where false
{% for model, entry in models.items() %}
{% for name, result in entry.results.items() %}

union all

select
    {{ model }},
    {{ name }},
    {{ entry.run.kind }},
    {{ entry.run.run_id }},
    {{ result.rows }},
    cast({{ entry.run.started_at }} as timestamp),
    cast({{ entry.published_at }} as timestamp)
{% endfor %}
{% endfor %}
