-- Gives the verdict to each record in the statement's parameter.
insert into covey.reviews by name
select
    {% for column, value in review.items() %}
    {{ value }} as {{ column | ident }},
    {% endfor %}
    unnest(cast($1 as varchar[])) as record_id
