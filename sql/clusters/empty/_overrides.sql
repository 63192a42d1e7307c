-- No rows: the overrides of a model that has none.
select
    cast(null as bigint) as override_id,
    {% for name in ('action', 'id_a', 'type_a', 'id_b', 'type_b', 'note') %}
    cast(null as varchar) as {{ name | safe }},
    {% endfor %}
    cast(null as timestamp) as made_at,
    cast(null as bigint) as low,
    cast(null as bigint) as high
where false
