-- The row of one community, if there is one.
select *
from {{ model | ident('communities') }}
where community_id = {{ community_id }}
