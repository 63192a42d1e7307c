-- One row per order, with its email in lower case.
select order_id, ordered_at, lower(email) as email, card, amount
from {{ ref('raw_orders') }}
