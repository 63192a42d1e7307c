{# As a subquery, a user's text can only be a query. Its last line may be a comment. #}
select * from (
{{ select }}
) as covey_select
