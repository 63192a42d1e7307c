-- Gives each record of a ring the verdict.
insert into covey.reviews by name
select
    {% for column, value in review.items() %}
    {{ value }} as {{ column | ident }},
    {% endfor %}
    cast(id as varchar) as record_id
from {{ members }}
where group_id = {{ ring_id }}
