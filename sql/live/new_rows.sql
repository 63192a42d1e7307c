-- The rows to store, in their order.
select * exclude (_covey_place, _covey_request)
from {{ staged }}
where list_contains({{ places }}, _covey_place)
