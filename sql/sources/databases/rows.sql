{# The query's rows as c0, c1, ..., in SQL that every database takes. The bounds are optional. #}
with covey_rows ({% for i in range(width) %}{% if i %}, {% endif %}c{{ i }}{% endfor %}) as (
    {{ query }}
)

select * from covey_rows
where true
    {% if after %}
    and c{{ position }} > {{ after }}
    {% endif %}
    {% if last %}
    and c{{ position }} <= {{ last }}
    {% endif %}
