-- How many cases there are of each status and rule.
select status, decision, rule, count(*) as cases
from {{ ref('cases') }}
group by all
order by all
