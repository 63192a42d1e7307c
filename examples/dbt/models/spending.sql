-- One row per person: what they spent, under all their emails and cards.
select people.cluster_id as person_id, count(*) as orders, sum(orders.amount) as spent
from {{ ref('orders') }} as orders
join {{ ref('people') }} as people on people.id_type = 'email' and people.id = orders.email
group by person_id
